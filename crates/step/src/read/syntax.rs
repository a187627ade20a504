//! The values of ISO 10303-21.
//!
//! The grammar is small, and ruststep 0.4, the crate that has it, does not read all of it: it stops
//! at an apostrophe in a name and at an empty list, and panics on a long integer.

/// The standard's own types have lists four deep at most.
const MAX_DEPTH: usize = 16;

#[derive(Debug, PartialEq)]
pub(super) enum Value<'a> {
    /// `$` or `*`.
    Unset,
    Number(f64),
    /// A string, still with its escapes.
    Text(&'a str),
    /// An enumeration, without its dots.
    Word(&'a str),
    Reference(u64),
    List(Vec<Value<'a>>),
    /// A value with the name of its type, such as `LENGTH_MEASURE(25.4)`.
    Typed(Record<'a>),
}

/// A type's name and its values.
pub(super) type Record<'a> = (&'a str, Vec<Value<'a>>);

/// The text that is still to be read. An error says what was expected there.
pub(super) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    /// The next byte that is no blank and no comment.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        self.0.bytes().next().filter(|&byte| byte > b' ' && byte != b'/').or_else(|| self.pass_blanks())
    }

    fn pass_blanks(&mut self) -> Option<u8> {
        loop {
            self.0 = self.0.trim_ascii_start();
            match self.0.strip_prefix("/*") {
                Some(comment) => self.0 = comment.split_once("*/").map_or("", |(_, rest)| rest),
                None => return self.0.bytes().next(),
            }
        }
    }

    /// Passes over `sign` if it comes next.
    pub fn accept(&mut self, sign: u8) -> bool {
        let found = self.peek() == Some(sign);
        self.0 = &self.0[usize::from(found)..];
        found
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.bytes().position(|byte| !belongs(byte)).unwrap_or(self.0.len()));
        taken
    }

    pub fn keyword(&mut self) -> &'a str {
        self.peek();
        self.take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!'))
    }

    /// The digits after a `#`.
    pub fn id(&mut self) -> Result<u64, &'static str> {
        self.take_while(|byte| byte.is_ascii_digit()).parse().map_err(|_| "an entity's number")
    }

    /// The one record of a simple entity, or the several of a complex one.
    pub fn records(&mut self) -> Result<Vec<Record<'a>>, &'static str> {
        let is_complex = self.accept(b'(');
        let mut records = vec![self.record(0)?];
        while is_complex && !self.accept(b')') {
            records.push(self.record(0)?);
        }
        if self.peek().is_none() { Ok(records) } else { Err("a semicolon") }
    }

    fn record(&mut self, depth: usize) -> Result<Record<'a>, &'static str> {
        let name = self.keyword();
        if name.is_empty() || !self.accept(b'(') {
            return Err("a value, or a type with its values in brackets,");
        }
        Ok((name, self.list(depth)?))
    }

    /// The rest of a list whose opening bracket has been read.
    fn list(&mut self, depth: usize) -> Result<Vec<Value<'a>>, &'static str> {
        if depth > MAX_DEPTH {
            return Err("a list with fewer lists inside each other");
        }
        let mut values = Vec::new();
        while !self.accept(b')') {
            if !values.is_empty() && !self.accept(b',') {
                return Err("a comma or a closing bracket");
            }
            values.push(self.value(depth + 1)?);
        }
        Ok(values)
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>, &'static str> {
        let first = self.peek().ok_or("a value")?;
        let is_point = first == b'.' && self.0.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
        if is_point || matches!(first, b'0'..=b'9' | b'-' | b'+') {
            let digits = self.take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'E' | b'e'));
            return digits.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::Number).ok_or("a finite number");
        }
        if !b"$*#('\".".contains(&first) {
            return self.record(depth).map(Value::Typed);
        }
        self.accept(first);
        Ok(match first {
            b'#' => Value::Reference(self.id()?),
            b'(' => Value::List(self.list(depth)?),
            b'\'' => Value::Text(self.until(first)?),
            b'.' | b'"' => Value::Word(self.until(first)?),
            _ => Value::Unset,
        })
    }

    /// The text up to a closing `sign`. A doubled sign does not close it.
    fn until(&mut self, sign: u8) -> Result<&'a str, &'static str> {
        let (text, mut at) = (self.0, 0);
        loop {
            at += text.as_bytes()[at..].iter().position(|&byte| byte == sign).ok_or("the end of a name")?;
            if text.as_bytes().get(at + 1) != Some(&sign) {
                self.0 = &text[at + 1..];
                return Ok(&text[..at]);
            }
            at += 2;
        }
    }
}

/// A string with its escapes undone. A backslash that starts none stays, as in a Windows path.
pub(super) fn unescape(text: &str) -> String {
    let text = text.replace("''", "'");
    let (mut plain, mut rest) = (String::new(), text.as_str());
    while let Some((before, after)) = rest.split_once('\\') {
        let (letters, after) = escape(after).unwrap_or(("\\".into(), after));
        plain.extend([before, &letters]);
        rest = after;
    }
    plain + rest
}

/// The letters for the escape that follows a backslash, and the text after it.
fn escape(text: &str) -> Option<(String, &str)> {
    let (directive, rest) = text.split_once('\\')?;
    let codes = |digits: &str, width: usize| -> Option<Vec<u32>> {
        (0..digits.len()).step_by(width).map(|at| u32::from_str_radix(digits.get(at..at + width)?, 16).ok()).collect()
    };
    let letters = |codes: Vec<u32>| codes.into_iter().map(char::from_u32).collect::<Option<String>>();
    match directive {
        "" => Some(("\\".into(), rest)),
        "S" => Some((letters(vec![u32::from(rest.get(..1)?.as_bytes()[0]) + 128])?, &rest[1..])),
        "X" => Some((letters(codes(rest.get(..2)?, 2)?)?, &rest[2..])),
        "X2" | "X4" => {
            let (digits, rest) = rest.split_once('\\')?;
            let rest = rest.strip_prefix("X0\\")?;
            if directive == "X4" {
                return Some((letters(codes(digits, 8)?)?, rest));
            }
            let units: Vec<u16> = codes(digits, 4)?.into_iter().map(|code| code as u16).collect();
            Some((String::from_utf16_lossy(&units), rest))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_value_is_read() {
        let records = Cursor("( A('it''s;', /* ) */ #12, (), $) B(-1.E-3, .T., M(.5)) )").records().unwrap();
        let first = vec![Value::Text("it''s;"), Value::Reference(12), Value::List(vec![]), Value::Unset];
        let second = vec![Value::Number(-0.001), Value::Word("T"), Value::Typed(("M", vec![Value::Number(0.5)]))];
        assert_eq!(records, [("A", first), ("B", second)]);
    }

    #[test]
    fn escapes_become_letters() {
        assert_eq!(unescape(r"l''\X\E9tr\S\`ve \\ \X2\C120\X0\\X4\0001F6A2\X0\ C:\X\y"), r"l'étràve \ 선🚢 C:\X\y");
    }
}
