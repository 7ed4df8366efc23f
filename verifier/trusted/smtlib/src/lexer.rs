//! The tokens of SMT-LIB 2.6, section 3.1.

/// A refusal, at an offset in the text.
pub struct Fault {
    pub at: usize,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Fault>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Open,
    Close,
    Numeral,
    /// A simple or quoted symbol; the text has no bars.
    Symbol,
    /// A reserved word of the term language, written without bars.
    Reserved,
    Keyword,
    /// A string, decimal, hexadecimal or binary constant.
    OtherConstant,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The offset in the script.
    pub at: usize,
}

impl Token<'_> {
    pub fn is_reserved(&self, word: &str) -> bool {
        self.kind == Kind::Reserved && self.text == word
    }

    pub fn is_string(&self) -> bool {
        self.kind == Kind::OtherConstant && self.text.starts_with('"')
    }

    /// The token as a message shows it.
    pub fn quoted(&self) -> String {
        const LONGEST: usize = 60;
        if self.kind == Kind::End {
            return "the end of the script".to_owned();
        }
        let shown: String = self.text.chars().take(LONGEST).collect();
        let rest = if shown.len() < self.text.len() {
            "…"
        } else {
            ""
        };
        format!("`{}{rest}`", shown.escape_debug())
    }

    #[cold]
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        let (at, message) = (self.at, message.into());
        Fault { at, message }
    }

    /// A message that starts with the token.
    #[cold]
    pub fn blamed(&self, complaint: &str) -> Fault {
        self.fault(format!("{} {complaint}", self.quoted()))
    }

    #[cold]
    pub fn is_not(&self, what: &str) -> Fault {
        self.fault(format!("expected {what}, found {}", self.quoted()))
    }

    #[cold]
    pub fn unsupported(&self, what: &str) -> Fault {
        self.fault(format!("{what} {} is not supported", self.quoted()))
    }
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub offset: usize,
    /// The offset of the last line feed that has text after it, or 0.
    pub last_line_feed: usize,
}

#[inline]
fn is_symbol_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'~' | b'!' | b'@' | b'$' | b'%')
        || matches!(
            byte,
            b'^' | b'&' | b'*' | b'_' | b'-' | b'+' | b'=' | b'<' | b'>'
        )
        || matches!(byte, b'.' | b'?' | b'/')
}

impl<'a> Lexer<'a> {
    #[cold]
    fn error(&self, at: usize, message: String) -> Fault {
        Fault { at, message }
    }

    #[inline]
    fn skip_while(&mut self, accepts: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.offset..];
        self.offset += rest.iter().take_while(|&&byte| accepts(byte)).count();
    }

    /// Passes white space and comments, and returns the byte after them. That is the `;` of a
    /// comment in which text follows a carriage return: the standard ends the comment there, and
    /// some solvers go on to the line feed. If that leaves them no text, they give no other answer.
    #[inline]
    fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | b'\x0c'));
            let rest = &self.text[self.offset..];
            if !rest.starts_with(';') {
                return rest.bytes().next();
            }
            let end = match self.offset < self.last_line_feed {
                true => rest.find('\n'),
                false => rest.find(['\r', '\n']),
            };
            let comment = &rest[..end.unwrap_or(rest.len())];
            if comment.trim_ascii_end().contains('\r') {
                return Some(b';');
            }
            self.offset += comment.len();
        }
    }

    /// Takes a closing parenthesis if one comes next.
    #[inline]
    pub fn take_close(&mut self) -> bool {
        let is_close = self.skip_blanks() == Some(b')');
        self.offset += usize::from(is_close);
        is_close
    }

    /// The next token, which stays unread.
    pub fn peek(&self) -> Result<Token<'a>> {
        { *self }.next()
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        let first = self.skip_blanks();
        let at = self.offset;
        self.offset += usize::from(first.is_some());
        let kind = match first {
            None => Kind::End,
            Some(b'(') => Kind::Open,
            Some(b')') => Kind::Close,
            Some(b'|') => return self.quoted_symbol(at),
            Some(b'"') => self.string(at)?,
            Some(b';') => {
                let message = "solvers disagree on whether a lone carriage return ends this \
                    comment; end its line with a line feed";
                return Err(self.error(at, message.to_owned()));
            }
            Some(byte) if is_symbol_byte(byte) || byte == b':' || byte == b'#' => self.word(at)?,
            Some(_) => {
                let found = self.text[at..].chars().next().unwrap_or_default();
                return Err(self.error(at, format!("unexpected character {found:?}")));
            }
        };
        let text = &self.text[at..self.offset];
        Ok(Token { kind, text, at })
    }

    fn word(&mut self, at: usize) -> Result<Kind> {
        self.skip_while(is_symbol_byte);
        Ok(match &self.text.as_bytes()[at..self.offset] {
            [b':', ..] => Kind::Keyword,
            [b'0', b'0'..=b'9', ..] => {
                return Err(self.error(at, "a numeral may not start with 0".to_owned()));
            }
            word if word.iter().all(u8::is_ascii_digit) => Kind::Numeral,
            [b'#' | b'0'..=b'9', ..] => Kind::OtherConstant,
            b"!" | b"_" | b"as" | b"exists" | b"forall" | b"let" | b"match" | b"par" => {
                Kind::Reserved
            }
            _ => Kind::Symbol,
        })
    }

    fn quoted_symbol(&mut self, at: usize) -> Result<Token<'a>> {
        // Solvers disagree on whether a backslash escapes a bar, and the standard allows none.
        self.skip_while(|byte| byte != b'|');
        let text = &self.text[at + 1..self.offset];
        if self.offset == self.text.len() {
            return Err(self.error(at, "this quoted symbol has no closing `|`".to_owned()));
        }
        if text.ends_with('\\') {
            return Err(self.error(at, "a quoted symbol may not end with `\\`".to_owned()));
        }
        self.offset += 1;
        let kind = Kind::Symbol;
        Ok(Token { kind, text, at })
    }

    /// Two quotes in a row stand for one.
    fn string(&mut self, at: usize) -> Result<Kind> {
        loop {
            self.skip_while(|byte| byte != b'"');
            match self.text.as_bytes()[self.offset..] {
                [] => return Err(self.error(at, "this string has no closing `\"`".to_owned())),
                [_, b'"', ..] => self.offset += 2,
                _ => break,
            }
        }
        self.offset += 1;
        Ok(Kind::OtherConstant)
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Result<Token<'a>> {
        let token = self.next()?;
        match token.kind == kind {
            true => Ok(token),
            false => Err(token.is_not(what)),
        }
    }

    pub fn open(&mut self) -> Result<()> {
        self.expect(Kind::Open, "`(`").map(drop)
    }

    pub fn close(&mut self) -> Result<()> {
        self.expect(Kind::Close, "`)`").map(drop)
    }

    /// A numeral that counts something.
    pub fn count(&mut self) -> Result<u32> {
        let token = self.expect(Kind::Numeral, "a numeral")?;
        token.text.parse().map_err(|_| token.blamed("is too large"))
    }

    /// The text from a token that has been read up to here.
    pub fn since(&self, first: Token) -> &'a str {
        &self.text[first.at..self.offset]
    }

    /// A name that is being introduced. Two with broken characters might wrongly look the same,
    /// and so might two that differ in their line ends, to a tool that converts those.
    pub fn symbol(&mut self) -> Result<Token<'a>> {
        let name = self.expect(Kind::Symbol, "a name")?;
        if name.text.contains(char::REPLACEMENT_CHARACTER) {
            return Err(self.error(name.at, "this name has a broken character".to_owned()));
        }
        if name.text.contains('\r') {
            return Err(self.error(name.at, "this name holds a carriage return".to_owned()));
        }
        Ok(name)
    }

    /// Passes an attribute's value, if there is one, and returns its first token.
    pub fn skip_value(&mut self) -> Result<Option<Token<'a>>> {
        if matches!(self.skip_blanks(), Some(b')' | b':')) {
            return Ok(None);
        }
        let first = self.next()?;
        let (mut token, mut depth) = (first, 0);
        loop {
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                Kind::End => return Err(token.is_not("`)`")),
                _ => {}
            }
            if depth == 0 {
                return Ok(Some(first));
            }
            token = self.next()?;
        }
    }
}
