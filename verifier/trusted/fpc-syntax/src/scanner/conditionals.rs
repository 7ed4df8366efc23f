//! `{$ifdef}`, `{$if}` and their kin: which branches are read.

use super::directives::{Branch, Effect, Test, Treatment, lettered_switch, treatment};
use super::lexemes::{after_blanks, split_word};
use super::obey::Directive;
use super::{Scanner, condition};
use crate::limits::MAX_NAME_BYTES;
use crate::reading::CaveatKind;
use crate::switches::Setting;
use pasver_syntax::Span;

/// A conditional that has not ended yet.
pub struct Conditional {
    opener: Span,
    is_reading: bool,
    /// Whether a branch was taken, or the whole lies in skipped text.
    is_settled: bool,
    has_else: bool,
    /// Whether a condition of this conditional, or of one around it, was undecided.
    is_guessed: bool,
}

impl Scanner<'_> {
    pub(super) fn is_skipping(&self) -> bool {
        (self.conditionals.last()).is_some_and(|open| !open.is_reading)
    }

    pub(super) fn is_guessing(&self) -> bool {
        self.conditionals.last().is_some_and(|open| open.is_guessed)
    }

    pub(super) fn branch(&mut self, branch: Branch, directive: Directive) {
        let Directive { name, span, .. } = directive;
        if let Branch::If(_) = branch {
            self.conditionals.push(Conditional {
                opener: span,
                is_reading: false,
                is_settled: self.is_skipping(),
                has_else: false,
                is_guessed: self.is_guessing(),
            });
        }
        let Some(mut open) = self.conditionals.pop() else {
            let message = format!("`{{${name}}}` has no `{{$if}}` or `{{$ifdef}}` before it");
            return self.findings.syntax_error(span, message);
        };
        let test = match branch {
            Branch::End => return,
            Branch::If(test) => Some(test),
            Branch::ElseIf => Some(Test::Condition),
            Branch::Else => None,
        };
        if open.has_else {
            let message = format!("`{{${name}}}` follows `{{$else}}`");
            self.findings.syntax_error(span, message);
        }
        open.has_else = test.is_none();
        open.is_reading = match test {
            _ if open.is_settled => false,
            None => true,
            Some(test) => self.decide(test, directive.argument).unwrap_or_else(|| {
                let kind = CaveatKind::UndecidedCondition;
                self.findings.caveat(kind, name, span);
                open.is_guessed = true;
                // Only System's symbols leave `{$ifdef}` open, and they are mostly defined.
                test == Test::Defined
            }),
        };
        open.is_settled |= open.is_reading;
        self.conditionals.push(open);
    }

    fn decide(&self, test: Test, argument: &str) -> Option<bool> {
        let (word, rest) = split_word(after_blanks(argument));
        match test {
            Test::Condition => condition::decide(argument, &self.symbols),
            _ if word.is_empty() || word.len() > MAX_NAME_BYTES => None,
            Test::Defined => self.symbols.is_defined(word),
            Test::Undefined => self.symbols.is_defined(word).map(|holds| !holds),
            Test::Option => match (
                self.settings[lettered_switch(word)? as usize],
                rest.get(..1)?,
            ) {
                (Setting::On, "+") | (Setting::Off, "-") => Some(true),
                (Setting::On, "-") | (Setting::Off, "+") => Some(false),
                // A proof must hold whichever checks the command line turns on.
                _ => None,
            },
        }
    }

    /// In skipped text the compiler takes `{{$else}`, among other comments, for a directive.
    pub(super) fn check_skipped(&mut self, text: &str, span: Span) {
        let Some(comment) = text.strip_prefix('{') else {
            return;
        };
        if let Some(rest) = comment
            .trim_start_matches(['{', '\'', '\n'])
            .strip_prefix('$')
        {
            let name = split_word(rest).0.to_ascii_lowercase();
            if let Treatment::Modelled(Effect::Branch(_)) = treatment(&name) {
                self.findings
                    .caveat(CaveatKind::UnmodelledDirective, &name, span);
            }
        }
    }

    pub(super) fn check_conditionals_closed(&mut self) {
        if let Some(open) = self.conditionals.last() {
            let message = "this conditional has no `{$endif}`";
            self.findings.syntax_error(open.opener, message);
        }
    }
}
