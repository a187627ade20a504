//! Cells of text whose columns are parted by spaces.

use super::{Row, tidy};
use crate::words::{Label, Word};
use crate::{Problem, Unit, limits};
use std::collections::HashMap;

/// A piece of a line, with the screen columns it starts at and ends before.
struct Token {
    text: String,
    span: [usize; 2],
}

impl Token {
    fn is_number(&self) -> bool {
        self.text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
    }

    fn is_value(&self) -> bool {
        self.is_number() || super::number::is_absent(&self.text)
    }
}

/// The rows of `text`. Where its columns line up, a gap is an empty cell.
pub fn rows(text: &str) -> Result<Vec<Row>, Problem> {
    let (mut lines, mut count) = (Vec::new(), 0);
    let mut openings: HashMap<String, usize> = HashMap::new();
    for line in text.lines() {
        let tokens = tokens(line)?;
        count += tokens.len();
        limits::CELLS.check(count)?;
        if let Some(first) = tokens.first().filter(|first| !first.is_number()) {
            *openings.entry(first.text.clone()).or_default() += 1;
        }
        lines.push(tokens);
    }
    let lines: Vec<Vec<Token>> = lines.into_iter().map(|line| glued(line, &openings)).collect();
    let mut rows = Vec::with_capacity(lines.len());
    let mut start = 0;
    while start < lines.len() {
        // Each table is aligned on its own: its heading lines, then its lines of values.
        let body = start + lines[start..].iter().take_while(|line| !holds_values(line)).count();
        let end = body + lines[body..].iter().take_while(|line| line.is_empty() || holds_values(line)).count();
        let columns = Columns::of(&lines[body..end]);
        rows.extend((start..end).map(|i| columns.place(&lines[i], i as u32 + 1)));
        start = end;
    }
    Ok(rows)
}

fn holds_values(line: &[Token]) -> bool {
    !line.is_empty() && 2 * line.iter().filter(|token| token.is_value()).count() >= line.len()
}

fn tokens(line: &str) -> Result<Vec<Token>, Problem> {
    let (mut tokens, mut column) = (Vec::<Token>::new(), 0);
    let mut characters = line.chars().peekable();
    while let Some(c) = characters.next() {
        // A no-break space parts words as any other does, but between digits it parts thousands.
        let follows_digit = || {
            tokens
                .last()
                .is_some_and(|token| token.span[1] == column && token.text.ends_with(|c: char| c.is_ascii_digit()))
        };
        let c = if c == '\u{a0}' && !(follows_digit() && characters.peek().is_some_and(char::is_ascii_digit)) {
            ' '
        } else {
            c
        };
        let next = match c {
            '\t' => column / 8 * 8 + 8,
            '\u{2e80}'..='\u{d7af}' | '\u{ff01}'..='\u{ff60}' => column + 2,
            _ => column + 1,
        };
        match tokens.last_mut() {
            _ if matches!(c, ' ' | '\t' | '\u{3000}') => {}
            Some(token) if token.span[1] == column => {
                token.text.push(c);
                token.span[1] = next;
            }
            _ => tokens.push(Token { text: c.into(), span: [column, next] }),
        }
        limits::COLUMNS.check(tokens.len())?;
        column = next;
    }
    for token in &mut tokens {
        token.text = tidy(unquote(&token.text));
    }
    Ok(tokens)
}

fn unquote(text: &str) -> &str {
    text.strip_prefix('"').map_or(text, |rest| rest.strip_suffix('"').unwrap_or(rest))
}

/// Joins the words of one label, such as `WL 500`, `0.5 m` or `Flat of bottom`.
fn glued(line: Vec<Token>, openings: &HashMap<String, usize>) -> Vec<Token> {
    if line.iter().all(Token::is_value) {
        return line;
    }
    let has_wide_gaps = line.windows(2).any(|pair| pair[1].span[0] > pair[0].span[1] + 1);
    let takes_number = |token: &Token| {
        let label = if token.is_number() { Label::default() } else { Label::parse(&token.text) };
        label.numbers.is_empty()
            && [Word::Waterline, Word::Buttock, Word::Diagonal, Word::Station, Word::Frame]
                .iter()
                .any(|&word| label.has(word))
    };
    let numbered: Vec<bool> = line.iter().map(takes_number).collect();
    let several = numbered.iter().skip(1).any(|&takes| takes);
    // A word that opens many lines is part of each label. One that opens a few may head as many tables.
    let is_close = line.get(1).is_some_and(|second| second.span[0] <= line[0].span[1] + 4);
    let repeats = openings.get(&line[0].text).is_some_and(|&count| count > if is_close { 2 } else { 5 });
    let numbers_lead = several && numbered[line.len() - 1];
    let opening_recurs = line.iter().skip(1).any(|token| token.text == line[0].text);
    let mut joined: Vec<Token> = Vec::new();
    let mut follows_number = false;
    for (i, token) in line.into_iter().enumerate() {
        let is_number = token.is_number();
        let joins = joined.last().is_some_and(|last| {
            let close = token.span[0] == last.span[1] + 1;
            let is_unit = Unit::from_word(token.text.to_lowercase().trim_matches(['(', ')', '[', ']'])).is_some();
            let label_and_number =
                is_number && numbered[i - 1] && !numbers_lead && if i == 1 { repeats || opening_recurs } else { close };
            let number_and_label = close && follows_number && numbered[i] && numbers_lead;
            let links = [
                "of", "at", "from", "above", "line", "edge", "side", "contour", "profile", "profiles", "body", "no",
                "no.",
            ];
            let linked = links.contains(&token.text.to_lowercase().as_str())
                || links[..4].iter().any(|link| last.text.to_lowercase().ends_with(&format!(" {link}")));
            let phrase = close && !token.is_value() && !follows_number && (has_wide_gaps || linked);
            label_and_number || number_and_label || phrase || (close && is_unit)
        });
        follows_number = token.is_value();
        match joined.last_mut() {
            Some(last) if joins => {
                last.text = format!("{} {}", last.text, token.text);
                last.span[1] = token.span[1];
            }
            _ => joined.push(token),
        }
    }
    joined
}

/// The columns of one table.
struct Columns {
    count: usize,
    /// Where each is on the screen, if they line up.
    spans: Option<Vec<[usize; 2]>>,
}

impl Columns {
    fn of(lines: &[Vec<Token>]) -> Self {
        let count = lines.iter().map(Vec::len).max().unwrap_or(0);
        let mut spans: Vec<[usize; 2]> = lines.iter().flatten().map(|token| token.span).collect();
        spans.sort_unstable();
        spans.dedup_by(|next, kept| {
            let overlaps = next[0] < kept[1];
            if overlaps {
                kept[1] = kept[1].max(next[1]);
            }
            overlaps
        });
        let padded = lines.iter().any(|line| line.windows(2).any(|pair| pair[1].span[0] > pair[0].span[1] + 1));
        let columns = Self { count: spans.len(), spans: Some(spans) };
        let apart = |line: &Vec<Token>| line.windows(2).all(|pair| columns.under(&pair[0]) < columns.under(&pair[1]));
        let is_even = lines.iter().all(|line| line.is_empty() || line.len() == count);
        if padded && lines.iter().all(apart) && (columns.count == count || !is_even) {
            columns
        } else {
            Self { count, spans: None }
        }
    }

    /// The column nearest to a token.
    fn under(&self, token: &Token) -> usize {
        let spans = self.spans.as_deref().unwrap_or_default();
        let after = spans.partition_point(|span| span[1] <= token.span[0]).min(spans.len().saturating_sub(1));
        let distance = |i: &usize| (spans[*i][0] + spans[*i][1]).abs_diff(token.span[0] + token.span[1]);
        let overlaps = spans.get(after).is_some_and(|span| span[0] < token.span[1]);
        if overlaps || spans.is_empty() {
            after
        } else {
            (after.saturating_sub(1)..=after).min_by_key(distance).unwrap_or(0)
        }
    }

    fn place(&self, tokens: &[Token], line: u32) -> Row {
        let mut cells: Vec<String> = tokens.iter().map(|token| token.text.clone()).collect();
        let short = !tokens.is_empty() && tokens.len() < self.count;
        if !short || self.spans.is_none() {
            return Row { line, cells, ragged: short };
        }
        cells = vec![String::new(); self.under(&tokens[tokens.len() - 1]) + 1];
        for token in tokens {
            if let Some(cell) = cells.get_mut(self.under(token)) {
                *cell = format!("{cell} {}", token.text).trim().to_owned();
            }
        }
        Row { line, cells, ragged: false }
    }
}
