//! What the text of a header says.

mod vocabulary;

use crate::Unit;
use crate::cells::number::{Quantity, Separators};
use std::collections::HashMap;
use std::sync::LazyLock;
use vocabulary::{IMPERIAL, STEMS, VOCABULARY};

/// No header is longer; the rest of a longer text is not looked at.
const LONGEST_LABEL: usize = 240;

/// The most words in one phrase of the vocabulary.
const LONGEST_PHRASE: usize = 3;

/// A meaning that a header can carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Station,
    Frame,
    Waterline,
    DesignWaterline,
    Buttock,
    Diagonal,
    Baseline,
    BaselineOrButtock,
    Deck,
    Chine,
    Keel,
    Rabbet,
    Centre,
    Camber,
    FlatOfBottom,
    FlatOfSide,
    Stem,
    Stern,
    Transom,
    HalfBreadth,
    WholeBreadth,
    Height,
    Position,
    AftPerpendicular,
    ForePerpendicular,
    Midship,
    Spacing,
    Lpp,
    Draft,
    Above,
    Below,
    From,
    Aft,
    FeetInchesEighths,
    Curve,
    Sum,
    Ends,
    Afterbody,
    Forebody,
}

/// A number within a label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Numeral {
    pub quantity: Quantity,
    /// Typed with decimals, as a running number never is.
    pub has_decimals: bool,
    /// Follows a word and a hyphen, as in `WL-2`, which may or may not be a minus sign.
    pub hyphenated: bool,
}

/// The meanings, numbers and unit in a piece of text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// In the order of the text.
    pub words: Vec<Word>,
    pub numbers: Vec<Numeral>,
    /// A unit that stands on its own, not after a number.
    pub unit: Option<Unit>,
    /// The words that mean nothing here.
    pub rest: Vec<String>,
}

/// Scripts without spaces between words, whose phrases are looked for anywhere in the text.
fn is_unspaced(c: char) -> bool {
    c >= '\u{2e80}'
}

fn phrases() -> impl Iterator<Item = (&'static str, Word)> {
    VOCABULARY.iter().flat_map(|&(word, phrases)| phrases.split('|').map(move |phrase| (phrase, word)))
}

fn look_up<T: Copy>(table: &[(T, &str)], fits: impl Fn(&str) -> bool) -> Option<T> {
    table.iter().find(|(_, spellings)| spellings.split('|').any(&fits)).map(|(meaning, _)| *meaning)
}

static PHRASES: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| phrases().collect());

/// Whether the text holds a known phrase that is not ASCII, which shows that it was decoded rightly.
pub fn has_native_word(text: &str) -> bool {
    let text = text.chars().take(LONGEST_LABEL).collect::<String>().to_lowercase();
    PHRASES.keys().any(|phrase| !phrase.is_ascii() && text.contains(phrase))
}

impl Label {
    pub fn parse(text: &str) -> Self {
        Self::with(text, Separators::default())
    }

    pub fn with(text: &str, separators: Separators) -> Self {
        let text: Vec<char> = text.chars().take(LONGEST_LABEL).flat_map(char::to_lowercase).collect();
        let (mut label, mut words, mut at) = (Self::default(), Vec::<String>::new(), 0);
        while at < text.len() {
            let is_letter = |c: &char| c.is_alphabetic() && is_unspaced(*c) == is_unspaced(text[at]);
            let length = text[at..].iter().take_while(|c| is_letter(c)).count();
            if length > 0 {
                let word: String = text[at..at + length].iter().collect();
                let is_bracketed = at > 0
                    && "([/_".contains(text[at - 1])
                    && !text.get(at + length).is_some_and(|c| " .".contains(*c));
                words.push(Unit::from_word(&word).filter(|_| is_bracketed).map_or(word, |unit| unit.name().into()));
                at += length;
            } else if let Some((numeral, end)) = numeral(&text, at, separators) {
                label.numbers.push(numeral);
                // A number parts phrases: "B 1 L" is not "B L".
                words.push(String::new());
                at = end;
            } else {
                at += 1;
            }
        }
        label.read_words(&words);
        label.bring_line_forward();
        label
    }

    fn read_words(&mut self, words: &[String]) {
        let mut at = 0;
        while at < words.len() {
            let phrase = |count: usize| Some((*PHRASES.get(words.get(at..at + count)?.join(" ").as_str())?, count));
            if let Some((word, count)) = (1..=LONGEST_PHRASE).rev().find_map(phrase) {
                self.words.push(word);
                at += count;
                continue;
            }
            let word = words[at].as_str();
            at += 1;
            // Within a text, "in" is the preposition and "m" an initial, as in "M/V".
            let is_doubtful = word == "in" || (word == "m" && !words[..at].ends_with(&["in".into(), "m".into()]));
            if let Some(unit) = Unit::from_word(word).filter(|_| !is_doubtful || at == words.len()) {
                self.unit = self.unit.or(Some(unit));
            } else if word.starts_with(is_unspaced) {
                self.read_unspaced(word);
            } else if let Some(unit) = look_up(IMPERIAL, |name| word == name) {
                self.unit = self.unit.or(Some(unit));
            } else if let Some(meaning) = look_up(STEMS, |stem| word.contains(stem)) {
                self.words.push(meaning);
            } else if !word.is_empty() {
                self.rest.push(word.into());
            }
        }
    }

    /// In "height above base, main deck" the line follows the reference, but belongs to the subject.
    fn bring_line_forward(&mut self) {
        let reference = self.subject().len();
        let is_line =
            |word: &Word| matches!(word, Word::Deck | Word::Chine | Word::Keel | Word::Rabbet | Word::Buttock);
        if let Some(found) = self.words.iter().skip(reference + 2).position(is_line) {
            self.words[reference..=reference + 2 + found].rotate_right(1);
        }
    }

    fn read_unspaced(&mut self, mut text: &str) {
        while let Some(first) = text.chars().next() {
            let ends = || text.char_indices().map(|(at, c)| at + c.len_utf8()).rev();
            let mut length = first.len_utf8();
            if let Some((word, end)) = ends().find_map(|end| Some((*PHRASES.get(&text[..end])?, end))) {
                self.words.push(word);
                length = end;
            } else if let Some((unit, end)) = ends().find_map(|end| Some((Unit::from_word(&text[..end])?, end))) {
                self.unit = self.unit.or(Some(unit));
                length = end;
            }
            text = &text[length..];
        }
    }

    pub fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    pub fn has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }

    /// The words up to a reference such as "above baseline" or "from centreline".
    pub fn subject(&self) -> &[Word] {
        let end = self.words.iter().position(|word| matches!(word, Word::Above | Word::Below | Word::From | Word::Aft));
        &self.words[..end.unwrap_or(self.words.len())]
    }

    /// Its unit, whether that stands alone or after its only number.
    pub fn any_unit(&self) -> Option<Unit> {
        self.unit.or(self.numbers.iter().find_map(|numeral| numeral.quantity.unit))
    }
}

/// The longest number that starts at `at`, with its sign and unit, and where it ends.
fn numeral(text: &[char], at: usize, separators: Separators) -> Option<(Numeral, usize)> {
    const LONGEST_NUMBER: usize = 24;
    let before = |back: usize| at.checked_sub(back).map(|i| text[i]);
    let leading_point = text[at] == '.' && !before(1).is_some_and(char::is_alphanumeric);
    if !text[at].is_numeric() && !leading_point {
        return None;
    }
    let ends_cleanly = |end: &usize| {
        let (last, next) = (text[end - 1], text.get(*end).copied().unwrap_or(' '));
        let splits_word = last.is_alphabetic() && next.is_alphabetic() && is_unspaced(last) == is_unspaced(next);
        let splits_number = last.is_numeric() && next.is_numeric();
        (last.is_alphanumeric() || matches!(last, '\'' | '"')) && !splits_word && !splits_number
    };
    let (mut quantity, typed, end) =
        (at + 1..=text.len().min(at + LONGEST_NUMBER)).rev().filter(ends_cleanly).find_map(|end| {
            let typed: String = text[at..end].iter().collect();
            let quantity = separators.fraction(&typed).map(Quantity::bare).or_else(|| separators.quantity(&typed))?;
            Some((quantity, typed, end))
        })?;
    let hyphenated = before(1) == Some('-') && before(2).is_some_and(|c| c.is_alphabetic() || c == '.');
    if before(1) == Some('-') && !before(2).is_some_and(char::is_numeric) {
        quantity.value = -quantity.value;
    }
    Some((Numeral { quantity, has_decimals: typed.contains(['.', ',']), hyphenated }, end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_give_their_word_number_and_unit() {
        let cases = [
            ("WL 500", Word::Waterline, 500.0, None),
            ("W.L. -2250", Word::Waterline, -2250.0, None),
            ("0.5m WL", Word::Waterline, 0.5, Some(Unit::Metre)),
            ("1500纵剖线", Word::Buttock, 1500.0, None),
            ("수선 1,5", Word::Waterline, 1.5, None),
            ("Butt 18\"", Word::Buttock, 18.0, Some(Unit::Inch)),
            ("St.9 1/2", Word::Station, 9.5, None),
        ];
        for (text, word, value, unit) in cases {
            let label = Label::parse(text);
            assert_eq!(
                (&label.words[..], label.numbers[0].quantity),
                (&[word][..], Quantity { value, unit }),
                "{text}"
            );
        }
        assert_eq!(Label::parse("Offsets in mm").unit, Some(Unit::Millimetre));
        assert_eq!(Label::parse("Heights above baseline").subject(), [Word::Height]);
    }
}
