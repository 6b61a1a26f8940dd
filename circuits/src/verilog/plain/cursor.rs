//! The parser's position among the tokens.

use super::super::lexer::Kind;
use super::super::place::Place;
use super::preprocess::Token;
use super::syntax::refuse;
use crate::error::{Error, Result};
use crate::files::excerpt;

/// How deep constructs may nest, and how long a chain of operators may be.
const MAX_DEPTH: usize = 2000;

/// Those of Verilog.
const KEYWORDS: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default \
    defparam disable edge else end endcase endfunction endgenerate endmodule endtask event for force forever fork \
    function generate genvar highz0 highz1 if initial inout input integer join localparam macromodule module nand \
    negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos \
    real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed specify specparam strong0 \
    strong1 supply0 supply1 task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned uwire vectored \
    wait wand weak0 weak1 while wire wor xnor xor";
/// Those of SystemVerilog that are allowed, or that could be taken for the name of a module or a task.
const MORE_KEYWORDS: &str = "alias always_comb always_ff always_latch assert assume bind bit break byte class const \
    continue cover do enum export final foreach iff import inside int interface logic longint package priority \
    property return sequence shortint static string struct type typedef union unique unique0 var void";

pub(super) struct Cursor<'a> {
    pub tokens: &'a [Token],
    pub at: usize,
    pub depth: usize,
    /// The modules that were instantiated so far.
    pub instantiated: Vec<String>,
}

fn is_keyword(token: &Token) -> bool {
    let is_in = |words: &str| words.split(' ').any(|word| token.is(word));
    is_in(KEYWORDS) || token.is_system_verilog && is_in(MORE_KEYWORDS)
}

impl<'a> Cursor<'a> {
    pub fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.at)
    }

    pub fn place(&self) -> Place {
        self.peek()
            .or(self.tokens.last())
            .map(|token| token.place)
            .unwrap_or_default()
    }

    pub fn sees_kind(&self, kind: Kind) -> bool {
        self.peek().is_some_and(|token| token.kind == kind)
    }

    /// Whether this keyword or symbol is next.
    pub fn sees(&self, text: &str) -> bool {
        self.peek()
            .is_some_and(|token| token.is(text) && (token.kind != Kind::Word || is_keyword(token)))
    }

    pub fn sees_after_next(&self, text: &str) -> bool {
        self.tokens
            .get(self.at + 1)
            .is_some_and(|token| token.is(text))
    }

    pub fn sees_name(&self) -> bool {
        self.sees_kind(Kind::Escaped)
            || self
                .peek()
                .is_some_and(|it| it.kind == Kind::Word && !is_keyword(it))
    }

    /// Moves past this keyword or symbol, if it is next.
    pub fn take(&mut self, text: &str) -> bool {
        let is_next = self.sees(text);
        if is_next {
            self.at += 1;
        }
        is_next
    }

    pub fn take_any(&mut self, texts: &[&'static str]) -> Option<&'static str> {
        let found = texts.iter().find(|text| self.sees(text))?;
        self.at += 1;
        Some(found)
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) {
            Ok(())
        } else {
            Err(self.unexpected())
        }
    }

    pub fn next(&mut self) -> Result<&'a Token> {
        let token = self.peek().ok_or_else(|| self.unexpected())?;
        self.at += 1;
        Ok(token)
    }

    pub fn name(&mut self) -> Result<String> {
        if !self.sees_name() {
            return Err(self.unexpected());
        }
        let text = &*self.next()?.text;
        Ok(text.strip_prefix('\\').unwrap_or(text).into())
    }

    /// `: name`, as after `begin` or `end`.
    pub fn label(&mut self) -> Result<Option<String>> {
        if self.take(":") {
            Ok(Some(self.name()?))
        } else {
            Ok(None)
        }
    }

    pub fn unexpected(&self) -> Error {
        let Some(token) = self.peek() else {
            return self.place().fault("the file ends too soon");
        };
        let found = excerpt(token.text.as_bytes());
        let mut fault = refuse(token.place, format!("{found:?} is a syntax error here, or"));
        if !token.text.is_ascii() && token.kind != Kind::Text {
            fault = token.place.fault(
                "a character that is not ASCII, such as a no-break space, is a syntax error",
            );
        }
        fault
    }

    /// Counts one more level of nesting. The caller restores `depth` when it is done.
    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(refuse(
                self.place(),
                format!("nesting more than {MAX_DEPTH} deep"),
            ));
        }
        Ok(())
    }

    /// One or more, with commas between.
    pub fn list<T>(&mut self, one: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = vec![one(self)?];
        while self.take(",") {
            all.push(one(self)?);
        }
        Ok(all)
    }

    /// Moves past parentheses that are no part of the circuit. Nothing in them may assign.
    pub fn skip_parentheses(&mut self) -> Result<()> {
        self.expect("(")?;
        let mut depth = 1;
        while depth > 0 {
            let token = self.next()?;
            match &*token.text {
                "(" => depth += 1,
                ")" => depth -= 1,
                "=" | "++" | "--" | "+=" | "-=" | "*=" | "|=" | "&=" | "^=" | "<<=" | ">>="
                | "<<<=" | ">>>=" | "$value$plusargs" | "$sscanf" | "$fscanf" | "$fgets"
                | "$fread" | "$cast" => {
                    return Err(refuse(token.place, "an assignment inside an expression"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The text of the delay that is next, or nothing.
    pub fn delay(&mut self) -> Result<String> {
        if !self.take("#") {
            return Ok(String::new());
        }
        let start = self.at;
        if self.sees("(") {
            self.skip_parentheses()?;
        } else if self.sees_kind(Kind::Digits) || self.sees_name() {
            self.at += 1;
        } else {
            return Err(self.unexpected());
        }
        let tokens = self.tokens[start..self.at].iter();
        Ok(tokens.map(|token| token.text.to_string()).collect())
    }

    /// The names of the attributes that are next. `pragmas` has left only those that matter, one to a bracket.
    pub fn attributes(&mut self) -> Result<Vec<&'static str>> {
        let mut names = Vec::new();
        while self.sees("(") && self.sees_after_next("*") {
            self.at += 2;
            let name = self.next()?;
            match super::super::pragmas::KEPT_ATTRIBUTES
                .iter()
                .find(|kept| name.is(kept))
            {
                Some(kept) => names.push(*kept),
                None => return Err(refuse(name.place, "an attribute that a macro makes")),
            }
            self.expect("*")?;
            self.expect(")")?;
        }
        Ok(names)
    }
}
