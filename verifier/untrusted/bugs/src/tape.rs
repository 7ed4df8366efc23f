//! Every choice of a run, as a list of numbers. Any list is an input, so changing and shrinking one
//! needs no knowledge of what it stands for.

use fastrand::Rng;
use pasver_semantics::Int;

use crate::dictionary::Dictionary;

/// The longest text or array that is made up; a tape may still ask for a longer one.
const LONGEST_INVENTED: Int = 300;
/// The longest that any tape gets.
pub const LONGEST: Int = 40_000;
const PRINTABLE: (Int, Int) = (b' ' as Int, 255);

/// What a number is chosen for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Number,
    Character,
    Length,
    /// Whether something ends.
    End,
}

/// How one run makes up the choices that its tape lacks. A habit that lasts for the run reaches
/// what single choices do not, such as a hundred items with no end among them.
pub struct Inventor<'a> {
    random: Rng,
    dictionary: &'a Dictionary,
    /// Out of 8: how often a number is small, and how often a choice repeats the last of its purpose.
    smallness: u8,
    repetition: u8,
    /// One in so many ends is taken.
    patience: u32,
    alphabet: Vec<Int>,
    latest: [Option<Int>; 4],
}

impl<'a> Inventor<'a> {
    pub fn new(mut random: Rng, dictionary: &'a Dictionary) -> Inventor<'a> {
        let letters = [1, 2, 3, 5, 12][random.usize(..5)];
        let alphabet = (0..letters).map(|_| dictionary.character(&mut random));
        Inventor {
            alphabet: alphabet.collect(),
            smallness: [8, 7, 6, 4, 0][random.usize(..5)],
            repetition: [0, 0, 0, 2, 7][random.usize(..5)],
            patience: [2, 4, 12, 400][random.usize(..4)],
            random,
            dictionary,
            latest: [None; 4],
        }
    }

    fn invent(&mut self, purpose: Purpose, (low, high): (Int, Int)) -> Int {
        let (random, latest) = (&mut self.random, &mut self.latest[purpose as usize]);
        let is_small = random.u8(..8) < self.smallness;
        let value = match (purpose, *latest) {
            (Purpose::End, _) => (random.u32(..self.patience) == 0).into(),
            (_, Some(value)) if random.u8(..8) < self.repetition => value,
            (Purpose::Character, _) => self.alphabet[random.usize(..self.alphabet.len())],
            (Purpose::Length, _) if is_small => random.i128(0..=6),
            (Purpose::Length, _) => self.dictionary.number(random, (0, LONGEST_INVENTED)),
            (Purpose::Number, _) if is_small && low <= 12 && high >= 0 => {
                let least = if random.u8(..8) == 0 { -3 } else { 0 };
                random.i128(least.max(low)..=high.min(12))
            }
            (Purpose::Number, _) => self.dictionary.number(random, (low, high)),
        };
        *latest = Some(value);
        value
    }
}

/// The choices of one run, as they are made.
pub struct Tape<'a> {
    given: &'a [Int],
    /// Without one, whatever is not given is as plain as can be.
    inventor: Option<Inventor<'a>>,
    /// Those of a word that is being spelt, last first.
    spelt: Vec<Int>,
    pub taken: Vec<Int>,
    /// For each choice, the plainest that could have been taken.
    pub plainest: Vec<Int>,
    /// The positions of the choices that are lengths.
    pub lengths: Vec<usize>,
}

impl<'a> Tape<'a> {
    pub fn new(given: &'a [Int], inventor: Option<Inventor<'a>>) -> Tape<'a> {
        Tape {
            given,
            inventor,
            spelt: Vec::new(),
            taken: Vec::new(),
            plainest: Vec::new(),
            lengths: Vec::new(),
        }
    }

    pub fn choose(&mut self, purpose: Purpose, (low, high): (Int, Int)) -> Int {
        let plainest = match purpose {
            Purpose::Number | Purpose::Length => 0,
            Purpose::Character => b'a'.into(),
            Purpose::End => 1,
        };
        let given = self.given.get(self.taken.len()).copied();
        let invented = || Some(self.inventor.as_mut()?.invent(purpose, (low, high)));
        let value = given.or_else(|| self.spelt.pop()).or_else(invented);
        let value = value.unwrap_or(plainest).clamp(low, high);
        self.taken.push(value);
        self.plainest.push(plainest.clamp(low, high));
        value
    }

    pub fn ends(&mut self) -> bool {
        self.choose(Purpose::End, (0, 1)) == 1
    }

    pub fn length(&mut self, capacity: Int) -> Int {
        self.lengths.push(self.taken.len());
        self.choose(Purpose::Length, (0, capacity.min(LONGEST)))
    }

    /// One that can be typed on a line.
    pub fn character(&mut self) -> Int {
        self.choose(Purpose::Character, PRINTABLE)
    }

    /// A length, then so many characters.
    pub fn text(&mut self, capacity: Int) -> Vec<Int> {
        if let Some(it) = self.inventor.as_mut()
            && self.taken.len() >= self.given.len()
            && let Some(word) = it.dictionary.word(&mut it.random)
        {
            let length = word.len() as Int;
            self.spelt = word.iter().rev().copied().chain([length]).collect();
        }
        let text = (0..self.length(capacity)).map(|_| self.character());
        let text = text.collect();
        self.spelt.clear();
        text
    }
}
