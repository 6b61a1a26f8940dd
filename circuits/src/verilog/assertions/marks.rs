//! Rewrites the text around assertions, each token on its line. It works on text that still has its macros, so that
//! only slang expands them.
//!
//! A *site* is a keyword in the text. It may stand for many assertions, in instances, loops and uses of a macro. Its
//! *mark* is an attribute that slang works out for each: the form, the site, the file, the line and the scope.

use super::super::lexer::{self, Kind, Token};
use super::super::slang::site::SITE;
use super::super::words::{KEYWORDS, after, before, has_assertion, is_among, is_at, is_filler};
use glassbox_kernel::Set;
use std::ops::Range;

/// The directives that a name follows.
const NAMING: [&str; 5] = ["`define", "`undef", "`ifdef", "`ifndef", "`elsif"];
const CONDITIONALS: [&str; 5] = ["`ifdef", "`ifndef", "`elsif", "`else", "`endif"];
/// No declaration of a property, a sequence or a clocking block has one of these.
const OUTSIDE_DECLARATIONS: [&str; 9] = [
    "`define",
    "`undef",
    "`include",
    "module",
    "endmodule",
    "assign",
    "begin",
    "assert",
    "assume",
];

/// A loop that never runs. It makes a block, outside which slang allows no immediate assertion.
const NEVER: &str = "for (int glassbox_never = 0; 0; )";

/// The number of a copy and of a token in it, as in `3.120`.
pub(super) type Site = String;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Immediate,
    /// `assert #0` or `assert final`.
    Deferred,
    Concurrent,
}

impl Form {
    pub const ALL: [Form; 3] = [Form::Immediate, Form::Deferred, Form::Concurrent];

    pub fn word(self) -> &'static str {
        match self {
            Form::Immediate => "immediate",
            Form::Deferred => "deferred",
            Form::Concurrent => "concurrent",
        }
    }
}

/// What the survey has found out about sites.
#[derive(Default)]
pub(super) struct Plan {
    /// Assertions that stand directly in a module, where no immediate one may.
    pub members: Set<Site>,
    /// Assertions in a process. A site in neither set is in nothing that is instantiated.
    pub statements: Set<Site>,
    /// Assertions in a loop, a task or a function.
    pub repeated: Set<Site>,
    /// `initial` blocks that only assert. Yosys lets none read a signal.
    pub checking_initials: Set<Site>,
    /// `initial` blocks that only write constants with `<=`. Yosys takes only `=`, which does the same there.
    pub nonblocking_initials: Set<Site>,
}

/// An assertion, by the positions of its tokens.
struct Statement {
    form: Form,
    keyword: usize,
    /// The parentheses after `property`, `sequence`, `final` or `#0`, with what they hold.
    claim: Range<usize>,
}

struct Text<'a> {
    file: usize,
    tokens: Vec<Token<'a>>,
    /// What each token becomes.
    pieces: Vec<Vec<u8>>,
}

fn is_in_routine(tokens: &[Token], at: usize) -> bool {
    let bounds = ["function", "task", "endfunction", "endtask", "module"];
    let nearest = tokens[..at].iter().rfind(|token| is_among(token, &bounds));
    nearest.is_some_and(|token| is_among(token, &["function", "task"]))
}

/// From this parenthesis to the one that closes it.
fn parentheses(tokens: &[Token], opening: usize) -> Option<Range<usize>> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(opening) {
        depth += i64::from(token.is("(")) - i64::from(token.is(")"));
        if depth <= 0 || token.is("`define") {
            return token
                .is(")")
                .then_some(opening..at + 1)
                .filter(|_| at > opening);
        }
    }
    None
}

/// The operators of the nonblocking assignments in the statement after this token. None if a macro may hide its end.
fn nonblocking_assignments(tokens: &[Token], start: usize) -> Option<Vec<usize>> {
    let mut found = Vec::new();
    let mut brackets = 0;
    let mut blocks = 0;
    let mut is_in_target = true;
    for (at, token) in tokens.iter().enumerate().skip(start) {
        brackets += i64::from(is_among(token, &["(", "[", "{"]));
        brackets -= i64::from(is_among(token, &[")", "]", "}"]));
        blocks += i64::from(token.is("begin")) - i64::from(token.is("end"));
        if token.kind == Kind::Directive {
            return None;
        }
        if brackets == 0 && is_in_target && token.is("<=") {
            found.push(at);
            is_in_target = false;
        }
        if brackets == 0 && is_among(token, &[";", "end"]) {
            is_in_target = true;
            if blocks == 0 {
                return Some(found);
            }
        }
    }
    None
}

impl<'a> Text<'a> {
    fn new(file: usize, text: &'a [u8]) -> Text<'a> {
        let tokens = lexer::tokens(text);
        let pieces = tokens.iter().map(|token| token.text.to_vec()).collect();
        Text {
            file,
            tokens,
            pieces,
        }
    }

    fn site(&self, at: usize) -> Site {
        format!("{}.{at}", self.file)
    }

    /// The positions of these words, but not where a directive names one, or a macro makes a string or a name of it.
    fn uses(&self, words: &[&str]) -> Vec<usize> {
        let tokens = &self.tokens;
        let mut is_quoted = false;
        let mut uses = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            is_quoted ^= token.is("`\"");
            if is_quoted || !is_among(token, words) {
                continue;
            }
            let is_pasted = tokens[at.saturating_sub(1)..]
                .iter()
                .take(3)
                .any(|it| it.is("``"));
            if !is_pasted && !is_at(tokens, before(tokens, at), &NAMING) {
                uses.push(at);
            }
        }
        uses
    }

    fn statements(&self) -> Vec<Statement> {
        if !has_assertion(&self.tokens) {
            return Vec::new();
        }
        let keywords = self.uses(&KEYWORDS).into_iter();
        keywords
            .filter_map(|keyword| self.statement(keyword))
            .collect()
    }

    fn statement(&self, keyword: usize) -> Option<Statement> {
        let tokens = &self.tokens;
        let next = after(tokens, keyword);
        let (form, last_word) = if is_at(tokens, next, &["property", "sequence"]) {
            (Form::Concurrent, next?)
        } else if is_at(tokens, next, &["final"]) {
            (Form::Deferred, next?)
        } else if is_at(tokens, next, &["#"]) {
            (Form::Deferred, after(tokens, next?)?)
        } else {
            let form = Form::Immediate;
            return Some(Statement {
                form,
                keyword,
                claim: 0..0,
            });
        };
        let claim = parentheses(tokens, after(tokens, last_word)?)?;
        let form = match form {
            Form::Deferred if is_in_routine(tokens, keyword) => Form::Immediate,
            other => other,
        };
        Some(Statement {
            form,
            keyword,
            claim,
        })
    }

    fn mark(&self, statement: &Statement) -> String {
        let form = statement.form.word();
        let site = self.site(statement.keyword);
        format!("(* {SITE} = $sformatf(\"{form} {site} %s %0d %m\", `__FILE__, `__LINE__) *)")
    }

    /// A restriction is an assumption that a simulator does not check.
    fn keyword(&self, statement: &Statement) -> &'static str {
        match self.tokens[statement.keyword].text {
            b"assert" => "assert",
            b"cover" => "cover",
            _ => "assume",
        }
    }

    fn set(&mut self, at: usize, text: impl Into<Vec<u8>>) {
        self.pieces[at] = text.into();
    }

    /// Takes out all but the line breaks and the conditional directives.
    fn erase(&mut self, range: Range<usize>) {
        for at in range {
            let tokens = &self.tokens;
            let is_kept = is_filler(&tokens[at])
                || is_among(&tokens[at], &CONDITIONALS)
                || is_at(tokens, before(tokens, at), &NAMING);
            if !is_kept {
                self.set(at, " ");
            }
        }
    }

    /// Puts this in place of the keyword and the words after it.
    fn set_head(&mut self, statement: &Statement, head: String) {
        self.erase(statement.keyword..statement.claim.start);
        self.set(statement.keyword, head);
    }

    fn make_trivial(&mut self, statement: &Statement) {
        self.erase(statement.claim.clone());
        self.set(statement.claim.start, "(1)");
    }

    /// Takes out each declaration that ends with `closing`, from the nearest keyword that opens one. What is left,
    /// Yosys refuses.
    fn erase_declarations(&mut self, keyword: &str, closing: &str) {
        let mut opening = None;
        let mut depth = 0;
        for at in 0..self.tokens.len() {
            let tokens = &self.tokens;
            depth += i64::from(tokens[at].is("(")) - i64::from(tokens[at].is(")"));
            // In parentheses, the keyword is the type of an argument.
            if tokens[at].is(keyword) && (opening.is_none() || depth == 0) {
                opening = start_of_declaration(tokens, at);
                depth = 0;
            } else if is_among(&tokens[at], &OUTSIDE_DECLARATIONS) {
                opening = None;
            } else if tokens[at].is(closing)
                && let Some(start) = opening.take()
            {
                let colon = after(tokens, at).filter(|&next| tokens[next].is(":"));
                let label = colon.and_then(|colon| after(tokens, colon));
                self.erase(start..label.unwrap_or(at) + 1);
            }
        }
    }

    /// From `default` to the name, in each `default clocking NAME;`.
    fn named_defaults(&self) -> Vec<Range<usize>> {
        let tokens = &self.tokens;
        let reference = |clocking: usize| {
            let default = before(tokens, clocking).filter(|&at| tokens[at].is("default"))?;
            let name = after(tokens, clocking)?;
            is_at(tokens, after(tokens, name), &[";"]).then_some(default..name + 1)
        };
        self.uses(&["clocking"])
            .into_iter()
            .filter_map(reference)
            .collect()
    }
}

/// Where the declaration with this keyword begins, if it is one.
fn start_of_declaration(tokens: &[Token], keyword: usize) -> Option<usize> {
    let previous = before(tokens, keyword);
    let next = after(tokens, keyword)?;
    if !tokens[keyword].is("clocking") {
        let is_named = tokens[next].kind != Kind::Symbol && !is_at(tokens, previous, &KEYWORDS);
        return is_named.then_some(keyword);
    }
    if !tokens[next].is("@") && !is_at(tokens, after(tokens, next), &["@"]) {
        return None;
    }
    previous
        .filter(|&at| tokens[at].is("default"))
        .or(Some(keyword))
}

/// The text with its marks. An attribute cannot stand between the label and the keyword of an assertion that is a
/// member of a module. So there it goes on an immediate assertion in the action block, which takes over the actions.
pub(super) fn for_survey(file: usize, text: &[u8]) -> Vec<u8> {
    let mut text = Text::new(file, text);
    for statement in text.statements() {
        let mark = text.mark(&statement);
        let keyword = text.keyword(&statement);
        if statement.form == Form::Immediate {
            text.set_head(&statement, format!("{mark} {keyword}"));
            continue;
        }
        text.set_head(&statement, "assert property".into());
        text.set(
            statement.claim.end - 1,
            format!(") else {NEVER} {mark} {keyword} (1) "),
        );
    }
    // slang's tree shows only a default that is a clocking block itself.
    for reference in text.named_defaults() {
        let name = reference.end - 1;
        let event = [b"@(", text.tokens[name].text, b" ); endclocking"].concat();
        text.set(name, event);
    }
    for at in text.uses(&["initial"]) {
        let site = text.site(at);
        text.set(at, format!("(* {SITE} = $sformatf(\"{site}\") *) initial"));
    }
    text.pieces.concat()
}

/// The text in which each assertion of a process is an immediate one with its mark. Of a concurrent one, that tells
/// only when the process comes to it.
pub(super) fn for_yosys(file: usize, text: &[u8], plan: &Plan) -> Vec<u8> {
    let mut text = Text::new(file, text);
    // Yosys would stop at it. The survey allows it only in an assertion, and gives that an error. In a constant, where
    // the survey does not look, slang refuses the call.
    for at in text.uses(&["$isunknown"]) {
        text.set(at, "glassbox_probes.stand_in");
    }
    for keyword in ["property", "sequence", "clocking"] {
        text.erase_declarations(keyword, &format!("end{keyword}"));
    }
    for reference in text.named_defaults() {
        text.erase(reference);
    }
    for statement in text.statements() {
        let site = text.site(statement.keyword);
        let keyword = text.keyword(&statement);
        let is_statement = plan.statements.contains(&site) && !plan.members.contains(&site);
        if statement.form != Form::Immediate && !is_statement {
            text.set_head(&statement, format!("{keyword} property"));
            text.make_trivial(&statement);
            continue;
        }
        // Yosys names a check after its label, and stops at a second of one name.
        let shield = if plan.repeated.contains(&site) {
            "if (0) ; else "
        } else {
            ""
        };
        let mark = text.mark(&statement);
        text.set_head(&statement, format!("{shield}{mark} {keyword}"));
        if statement.form == Form::Concurrent {
            text.make_trivial(&statement);
        }
    }
    for at in text.uses(&["initial"]) {
        if plan.checking_initials.contains(&text.site(at)) {
            text.set(at, "always @*");
        }
        if plan.nonblocking_initials.contains(&text.site(at)) {
            for assignment in nonblocking_assignments(&text.tokens, at).unwrap_or_default() {
                text.set(assignment, "=");
            }
        }
    }
    text.pieces.concat()
}
