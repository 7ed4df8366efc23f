//! Carrying out directives, by the table in `directives`.

use super::directives::{Branch, Effect, Treatment, treatment};
use super::lexemes::{self, after_blanks, is_blank, split_word};
use super::{Fatal, Scanner};
use crate::limits::MAX_NAME_BYTES;
use crate::mode::{Dialect, Feature, Mode};
use crate::reading::CaveatKind;
use crate::switches::{Setting, Switch};
use pasver_syntax::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub struct Directive<'a> {
    /// As the table has it.
    pub name: &'a str,
    /// All that follows the name.
    pub argument: &'a str,
    pub span: Span,
}

impl Scanner<'_> {
    /// Takes a comment that starts with `$`, in skipped text too.
    pub(super) fn directive(&mut self, comment: &str, span: Span) -> Result<(), Fatal> {
        let text = &lexemes::inside(comment)[1..];
        // Some directives, as `{$push}`, put the settings so far into force.
        self.has_changed_text |= self.result.switches.record_passing(self.settings);
        // The compiler has several rules for stars here, which decide where the directive ends.
        if comment.starts_with('(') && text.contains('*') {
            self.findings
                .caveat(CaveatKind::UnmodelledDirective, split_word(text).0, span);
        }
        if starts_with_switch(text) {
            return self.switch_list(text, span);
        }
        let (name, argument) = split_word(text);
        let name = &name.to_ascii_lowercase();
        let directive = Directive {
            name,
            argument,
            span,
        };
        let treatment = treatment(name);
        if self.is_skipping() {
            if let Treatment::Modelled(Effect::Branch(branch)) = treatment {
                self.branch(branch, directive);
            }
            return Ok(());
        }
        if !has_certain_end(treatment, comment, argument, self.result.dialect) {
            self.unsupported(directive);
        }
        if argument.starts_with(',') {
            let message = "the compiler ignores all that follows the first comma";
            self.findings.ignored(span, message);
        }
        self.treat(treatment, directive)
    }

    /// `{$R+,Q-}`.
    fn switch_list(&mut self, text: &str, span: Span) -> Result<(), Fatal> {
        if self.is_skipping() {
            return Ok(());
        }
        let mut rest = text;
        loop {
            let name = &format!("{}±", rest[..1].to_ascii_lowercase());
            let directive = Directive {
                name,
                argument: &rest[1..2],
                span,
            };
            self.treat(treatment(name), directive)?;
            match rest[2..].strip_prefix(',') {
                Some(next) if starts_with_switch(next) => {
                    rest = next;
                    continue;
                }
                // The compiler would obey a directive of any kind here.
                Some(_) => self.unsupported(directive),
                None if rest.contains(',') => {
                    let message = "the compiler ignores all that follows a gap in the switches";
                    self.findings.ignored(span, message);
                }
                None => {}
            }
            return Ok(());
        }
    }

    fn treat(&mut self, treatment: Treatment, directive: Directive) -> Result<(), Fatal> {
        // After a unit's end, a switch would pass into the module that uses it.
        let tokens = &self.result.stream.tokens;
        if self.is_after_final_dot()
            && tokens[0].is("unit")
            && !matches!(treatment, Treatment::Modelled(Effect::Branch(_)))
        {
            self.unsupported(directive);
        }
        let is_understood = match treatment {
            Treatment::Modelled(effect) => self.obey(effect, directive)?,
            Treatment::Harmless | Treatment::Remark => true,
            Treatment::HarmlessWith(words) => {
                let argument = directive.argument.to_ascii_lowercase();
                let mut given = argument.split(',').flat_map(str::split_ascii_whitespace);
                given.all(|word| words.contains(&word))
            }
            Treatment::Unsupported => false,
        };
        if !is_understood {
            self.unsupported(directive);
        }
        Ok(())
    }

    fn unsupported(&mut self, directive: Directive) {
        let name = directive.name.trim_end_matches('±');
        (self.findings).caveat(CaveatKind::UnmodelledDirective, name, directive.span);
    }

    /// Says whether the argument was understood.
    fn obey(&mut self, effect: Effect, directive: Directive) -> Result<bool, Fatal> {
        let Directive { argument, span, .. } = directive;
        let (word, rest) = split_word(after_blanks(argument));
        let word = &word.to_ascii_lowercase();
        match effect {
            Effect::Mode | Effect::ModeSwitch | Effect::CodePage if !self.is_in_heading() => {
                let message = "the compiler ignores this after `uses` or a declaration has begun";
                self.findings.ignored(span, message);
            }
            Effect::Mode => self.declare_mode(word, span)?,
            Effect::ModeSwitch => return Ok(self.mode_switch(word, rest)),
            Effect::CodePage => {
                let name = argument.trim_ascii().to_ascii_lowercase();
                let is_utf8 = name == "utf8" || name == "utf-8";
                self.result.is_utf8 |= is_utf8;
                return Ok(is_utf8);
            }
            Effect::Branch(branch) => self.branch(branch, directive),
            Effect::Include if argument.bytes().all(is_blank) => return Ok(false),
            Effect::Include => self.include(argument, span)?,
            // The compiler looks the value of a macro up again, so a number must not be a name.
            Effect::Define | Effect::Undefine
                if !starts_name(word) || word.len() > MAX_NAME_BYTES =>
            {
                return Ok(false);
            }
            Effect::Define => match after_blanks(rest).strip_prefix(":=") {
                Some(text) if self.are_macros_on => {
                    self.symbols.define(word, Some(after_blanks(text)));
                }
                _ => self.symbols.define(word, None),
            },
            Effect::Undefine => self.symbols.undefine(word),
            // The guess has its caveat, and may be what led here.
            Effect::Error if self.is_guessing() => {}
            Effect::Error => {
                let message = format!("the source refuses to compile: {}", argument.trim());
                self.findings.syntax_error(span, message);
            }
            Effect::Push => self.saved_settings.push(self.settings),
            Effect::Pop => match self.saved_settings.pop() {
                Some(settings) => (self.settings, self.is_after_pop) = (settings, true),
                None => self
                    .findings
                    .syntax_error(span, "`{$pop}` has no `{$push}`"),
            },
            Effect::Macros => match on_or_off(argument) {
                Some(is_on) => self.are_macros_on = is_on,
                None => return Ok(false),
            },
            Effect::Toggle(switch) => match on_or_off(argument) {
                Some(is_on) => self.turn(switch, is_on),
                None => return Ok(false),
            },
            // The compiler restores the sizes only at the next token, and so may undo this.
            Effect::Size(_) | Effect::SizeOf(..) | Effect::SizeToggle(..) if self.is_after_pop => {
                return Ok(false);
            }
            Effect::Size(switch) => match size(switch, word) {
                Some(setting) => self.set(switch, setting),
                None => return Ok(false),
            },
            Effect::SizeOf(switch, bytes) => self.set(switch, Setting::Bytes(bytes)),
            Effect::SizeToggle(switch, on, off) => {
                let bytes = if argument == "+" { on } else { off };
                self.set(switch, Setting::Bytes(bytes));
            }
        }
        Ok(true)
    }

    fn set(&mut self, switch: Switch, setting: Setting) {
        self.settings[switch as usize] = setting;
    }

    fn turn(&mut self, switch: Switch, is_on: bool) {
        self.set(switch, if is_on { Setting::On } else { Setting::Off });
    }

    pub(super) fn obey_command_line(&mut self, options: &crate::Options) {
        self.enter_mode(options.mode);
        if options.has_long_strings {
            self.turn(Switch::LongStrings, true);
        }
    }

    /// What a mode does, whether the command line or a directive chose it.
    fn enter_mode(&mut self, mode: Mode) {
        let earlier = std::mem::replace(&mut self.result.dialect, Dialect::new(mode)).mode;
        self.result.has_late_mode = earlier != mode && !self.result.stream.tokens.is_empty();
        if earlier != Mode::Fpc {
            self.symbols.set_mode(earlier, false);
        }
        if mode != Mode::Fpc {
            self.symbols.set_mode(mode, true);
        }
        if mode == Mode::Delphi {
            self.turn(Switch::LongStrings, true);
        } else if mode == Mode::Iso {
            self.turn(Switch::BitPacking, true);
        }
        if matches!(mode, Mode::Delphi | Mode::Tp) {
            self.turn(Switch::VarStringChecks, true);
            self.set(Switch::PackEnum, Setting::Bytes(1));
            self.set(Switch::PackSet, Setting::Bytes(1));
        }
        if !self.result.dialect.is_native() {
            self.turn(Switch::PointerMath, false);
        }
    }

    fn declare_mode(&mut self, name: &str, span: Span) -> Result<(), Fatal> {
        let name = if name == "default" { "fpc" } else { name };
        let Some(mode) = Mode::named(name) else {
            let error = Diagnostic::new("syntax", span, format!("the mode `{name}` is not read"));
            return Err(error.help("the modes are `fpc`, `objfpc`, `delphi`, `tp` and `iso`"));
        };
        if self.result.declares_mode {
            let message = "the module has named its mode already";
            self.findings.syntax_error(span, message);
        }
        self.result.declares_mode = true;
        // These three forget what came before; the other switches do not.
        self.turn(Switch::LongStrings, false);
        self.turn(Switch::PointerMath, true);
        self.set(Switch::PackEnum, Setting::Bytes(4));
        self.enter_mode(mode);
        Ok(())
    }

    fn mode_switch(&mut self, name: &str, state: &str) -> bool {
        let is_on = if state.bytes().all(is_blank) {
            Some(true)
        } else {
            on_or_off(state)
        };
        let (Some(feature), Some(is_on)) = (Feature::named(name), is_on) else {
            return false;
        };
        self.result.dialect.set(feature, is_on);
        // A switch nearby can undo the first. The others change what a character is.
        !matches!(
            feature,
            Feature::AnsiStrings | Feature::UnicodeStrings | Feature::SystemCodePage
        )
    }
}

fn starts_with_switch(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b'+' | b'-', ..] if letter.is_ascii_alphabetic())
}

/// Whether the compiler ends a directive where a comment would end. It reads some arguments as
/// quoted strings, counts the braces in a macro by itself, and changes modes in mid-comment.
fn has_certain_end(treatment: Treatment, comment: &str, argument: &str, dialect: Dialect) -> bool {
    let has_opener = argument.contains('{') || argument.contains("(*");
    let has_open_quote = argument.matches('\'').count() % 2 == 1;
    match treatment {
        Treatment::Remark | Treatment::Modelled(Effect::Error) => true,
        Treatment::Modelled(Effect::Branch(Branch::Else | Branch::End)) => true,
        Treatment::Modelled(Effect::Define) if argument.contains(":=") => {
            comment.starts_with('{') && (!has_opener || dialect.has(Feature::NestedComments))
        }
        _ => !has_opener && !has_open_quote,
    }
}

fn on_or_off(argument: &str) -> Option<bool> {
    let word = split_word(after_blanks(argument)).0.to_ascii_lowercase();
    match (argument.bytes().next()?, &*word) {
        (b'+', _) | (b' ', "on") => Some(true),
        (b'-', _) | (b' ', "off") => Some(false),
        _ => None,
    }
}

fn size(switch: Switch, word: &str) -> Option<Setting> {
    let bytes = match (switch, word) {
        (Switch::PackRecords, "c") => return Some(Setting::On),
        (Switch::PackRecords, "on") | (Switch::PackEnum, "default" | "normal") => 4,
        (Switch::PackRecords, "off") => 1,
        (_, "default" | "normal") | (Switch::PackSet, "fixed") => 0,
        (_, "1" | "2" | "4" | "8" | "16" | "32") => word.parse().ok()?,
        _ => return None,
    };
    Some(Setting::Bytes(bytes))
}

fn starts_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}
