//! S-expressions. A semicolon starts a comment, and double quotes keep spaces in an atom.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Atom(String),
    List(Vec<Expression>),
}

pub fn parse(text: &str) -> Vec<Expression> {
    let (mut open, mut rest) = (vec![Vec::new()], text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '(' | ')' => 1,
            ';' => rest.find('\n').unwrap_or(rest.len()),
            '"' => rest[1..].find('"').expect("the quote is closed") + 2,
            _ => rest.find(['(', ')', ' ', '\n']).unwrap_or(rest.len()),
        };
        let finished = match first {
            '(' => {
                open.push(Vec::new());
                None
            }
            ')' => open.pop().map(Expression::List),
            ';' => None,
            _ => Some(Expression::Atom(rest[..length].trim_matches('"').into())),
        };
        open.last_mut().expect("balanced lists").extend(finished);
        rest = rest[length..].trim_start();
    }
    assert_eq!(open.len(), 1, "a list is not closed");
    open.remove(0)
}

impl Expression {
    pub fn atom(&self) -> Result<&str, String> {
        match self {
            Expression::Atom(atom) => Ok(atom),
            Expression::List(_) => Err(format!("{self} is not an atom")),
        }
    }

    pub fn list(&self) -> Result<&[Expression], String> {
        match self {
            Expression::Atom(_) => Err(format!("{self} is not a list")),
            Expression::List(parts) => Ok(parts),
        }
    }

    /// The leading word and what follows it. An atom is a word with nothing after it.
    pub fn form(&self) -> Result<(&str, &[Expression]), String> {
        match self {
            Expression::Atom(atom) => Ok((atom, &[])),
            Expression::List(parts) => {
                let (head, rest) = parts.split_first().ok_or("a list is empty")?;
                Ok((head.atom()?, rest))
            }
        }
    }

    pub fn number<T: std::str::FromStr>(&self) -> Result<T, String> {
        let number = self.atom()?.parse();
        number.or(Err(format!("{self} is not a number")))
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expression::Atom(atom) => out.write_str(atom),
            Expression::List(parts) => {
                let parts: Vec<String> = parts.iter().map(Expression::to_string).collect();
                write!(out, "({})", parts.join(" "))
            }
        }
    }
}
