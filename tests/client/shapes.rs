//! Every public field, variant, function and constant of release 0.1.0, for the compiler to find.
//!
//! A client may build a struct whole or match an enum in full, so a new field or variant breaks it.

/// Compiles only if each struct has exactly these fields.
macro_rules! fields {
    ($($name:ident { $($field:ident),* })*) => {
        $(const _: fn($name) = |$name { $($field: _),* }| ();)*
    };
}

/// Compiles only if each enum has exactly these variants.
macro_rules! variants {
    ($($name:ident { $($variant:ident),* })*) => {
        $(const _: fn($name) = |value| match value { $($name::$variant { .. } => ()),* };)*
    };
}

/// Compiles only if these functions and constants exist.
macro_rules! items {
    ($($item:path),*) => {
        const _: fn() = || { $(let _ = $item;)* };
    };
}

mod checker {
    use pascheck::*;

    fields! {
        Report { digest, units, goals, open }
        Certificate { digest, generator, language, options, sources, annotations, names, units }
        Source { role, name, digest, content }
        Annotation { position, text }
        Unit { name, statement, proof }
        Item { literal, goal }
        Goal { kind, source, line, column }
        Symbol { name, arguments, result }
        Error { fault, reason, unit, item, step }
    }
    const _: fn(Step) = |it| drop((it.literals, it.numbers, it.terms, it.weights));
    const _: fn(Terms) = |it| drop((it.sorts, it.scopes, it.symbols));
    variants! {
        Fault { Invalid, Malformed, Limit }
        Event { Assumption, Step, Goal }
        Sort { Bool, Int, Named, Array }
        Op {
            True, And, Equal, Ite, Numeral, Add, Subtract, Multiply, Div, Mod, AtMost, Select,
            Store, Fill, Differ, Apply, Variable, Forall, Witness
        }
    }
    items! {
        VERSION, MAX_FILE_BYTES, Certificate::check, Ref::index, Ref::is_negated, Terms::term,
        Terms::sort, Terms::numeral
    }
}

mod auditor {
    use pasaudit::formula::{Printer, bottom_up};
    use pasaudit::*;

    fields! {
        Report {
            verdict, refusal, certificate_digest, statement_digest, generator, own_generator,
            language, options, files, annotations, units, assumptions, differences
        }
        Given { program, rules }
        Program { name, content, includes }
        File { role, name, digest, content, is_same }
        Unit { name, checks }
        Check { kind, position, is_proved }
        Assumption { kind, text, position }
        Difference { kind, message }
    }
    variants! {
        Verdict { Valid, Incomplete, Invalid, Mismatch, Unconfirmed, Unreadable }
    }
    items! {
        VERSION, Report::unreadable, render::is_hidden, render::visible, render::visible_json,
        Printer::case, Printer::operand, Printer::definitions
    }
    const _: fn(pascheck::Ref) =
        |term| bottom_up(term, &mut Default::default(), |_| Vec::new(), |_, _| ());
}

mod certificates {
    use pasver_certificates::*;

    fields! {
        Claim { generator, language, options, sources, annotations, units }
        Source { role, name, content }
        Annotation { position, text }
        Position { source, line, column }
        Unit { name, table, items }
        Item { formula, goal }
        Goal { kind, position }
        Signature { name, arguments, result }
        UnitProof { table, goals }
        PackedProof { tables, goals }
    }
    variants! {
        SortKind { Bool, Int, Named, Array }
        Hint { True, Item, Step }
        Step { Resolve, Define, Congruence, Residue, Shape, Witness, Induct }
        Shape {
            Choose, Antisymmetry, Divide, ReadStore, ReadFill, Extensionality, Expand, Product,
            Instantiate
        }
        Op {
            True, And, Equal, Ite, Numeral, Add, Subtract, Multiply, Div, Mod, AtMost, Select,
            Store, Fill, Differ, Apply, Variable, Forall, Witness
        }
    }
    items! {
        Sort, Symbol, Scope, Numeral, Sort::BOOL, Op::inner_terms, Step::literals, Term::TRUE,
        Term::FALSE, Term::at, Term::from_bool, Term::index, Term::code, Term::is_negated,
        Term::positive, Term::negated_if, Table::declare_sort, Table::array_sort, Table::scope,
        Table::declare, Table::find, Table::or, Table::term_count, Table::op, Table::sort,
        Table::is_open, Table::as_numeral, Table::numeral_value, Table::sorts, Table::sort_kind,
        Table::array_parts, Table::scopes, Table::scope_sorts, Table::signatures, Table::signature
    }
}

mod prover {
    use pasver_prover::*;

    fields! {
        Settings { budget, plain_models, has_proved_laws }
        Attempt { proof, outcomes, steps }
        ArrayValue { default, entries }
    }
    variants! {
        Outcome { Proved, Refuted, Unknown }
        Reason { Budget, Incomplete }
        Value { Bool, Int, Array, Element }
    }
    items! { ArrayValue::get, Value::plain, Model::points }
}

mod scripts {
    use pasver_smtlib::*;

    fields! {
        Script { claim, model_requests }
        Error { line, column, message }
    }
    items! { MAX_SCRIPT_BYTES }
}
