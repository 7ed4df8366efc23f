//! Enough of a scanner to find a keyword or a semicolon outside strings and comments.

/// A word, a string or one other character.
#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of a text, from an offset that lies outside strings and comments.
pub struct Tokens<'t> {
    pub text: &'t str,
    pub offset: usize,
    /// Whether a comment may hold another of its kind.
    pub comments_nest: bool,
}

impl Tokens<'_> {
    fn comment_length(&self, rest: &str) -> Option<usize> {
        if rest.starts_with("//") {
            return Some(rest.find('\n').unwrap_or(rest.len()));
        }
        let mut kinds = [("{", "}"), ("(*", "*)")].into_iter();
        let (opener, closer) = kinds.find(|it| rest.starts_with(it.0))?;
        let (mut depth, mut at) = (1, opener.len());
        while depth > 0 && at < rest.len() {
            let here = &rest.as_bytes()[at..];
            if here.starts_with(closer.as_bytes()) {
                (depth, at) = (depth - 1, at + closer.len());
            } else if self.comments_nest && here.starts_with(opener.as_bytes()) {
                (depth, at) = (depth + 1, at + opener.len());
            } else {
                at += 1;
            }
        }
        Some(at)
    }
}

impl<'t> Iterator for Tokens<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        let mut rest = self.text[self.offset..].trim_start();
        while let Some(length) = self.comment_length(rest) {
            rest = rest[length..].trim_start();
        }
        let is_in_word = |it: char| it.is_ascii_alphanumeric() || it == '_' || it == '&';
        let length = match rest.chars().next()? {
            '\'' => rest[1..].find('\'').map_or(rest.len(), |it| it + 2),
            first if is_in_word(first) => rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()),
            other => other.len_utf8(),
        };
        let (text, start) = (&rest[..length], self.text.len() - rest.len());
        self.offset = start + length;
        Some(Token { text, start })
    }
}
