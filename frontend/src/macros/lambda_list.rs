//! The lambda lists of macros.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::syntax::{brief, core_name, distinct_variables, items, keyword_name, unquote};
use glassbox_kernel::{Symbol, Value};

/// An `&optional` or `&key` parameter.
#[derive(PartialEq)]
struct Optional {
    keyword: Value,
    default: Value,
    /// Whether a second variable says if it was supplied.
    flagged: bool,
}

#[derive(Default, PartialEq)]
pub(crate) struct LambdaList {
    /// In the order of [`LambdaList::bind`]'s values.
    pub variables: Vec<Symbol>,
    whole: bool,
    required: usize,
    optional: Vec<Optional>,
    rest: bool,
    keys: Option<Vec<Optional>>,
    other_keys: bool,
}

impl Optional {
    fn parse(parameter: &Value, variables: &mut Vec<Value>) -> Result<Optional> {
        let parts = if parameter.pair().is_some() {
            items(parameter)?
        } else {
            vec![parameter.clone()]
        };
        let (keyword, variable) = match &parts[0].elements().collect::<Vec<_>>()[..] {
            [keyword, variable] => ((*keyword).clone(), (*variable).clone()),
            _ => (
                Value::symbol(b"KEYWORD", parts[0].symbol_parts().unwrap_or_default().1),
                parts[0].clone(),
            ),
        };
        let Some(default) = parts
            .get(1)
            .map_or(Some(&Value::NIL), unquote)
            .filter(|_| parts.len() <= 3)
        else {
            fail!(
                "the parameter {} must be NAME, (NAME 'DEFAULT) or (NAME 'DEFAULT SUPPLIED)",
                brief(parameter)
            );
        };
        variables.extend([variable].into_iter().chain(parts.get(2).cloned()));
        Ok(Optional {
            keyword,
            default: default.clone(),
            flagged: parts.len() == 3,
        })
    }

    fn bind(&self, supplied: Option<&Value>, values: &mut Vec<Value>) {
        values.push(supplied.unwrap_or(&self.default).clone());
        if self.flagged {
            values.push(Value::Boolean(supplied.is_some()));
        }
    }
}

impl LambdaList {
    pub fn parse(form: &Value) -> Result<LambdaList> {
        let parameters = items(form)?;
        let mut list = LambdaList::default();
        let mut variables = Vec::new();
        let mut rest = parameters.iter().peekable();
        let plain = |parameter: &&Value| !core_name(parameter).starts_with('&');
        let marker = |names: &'static [&str]| {
            move |parameter: &&Value| names.contains(&core_name(parameter))
        };
        if rest.next_if(marker(&["&WHOLE"])).is_some() {
            list.whole = true;
            variables.push(rest.next().unwrap_or(&Value::NIL).clone());
        }
        while let Some(parameter) = rest.next_if(plain) {
            list.required += 1;
            variables.push(parameter.clone());
        }
        if rest.next_if(marker(&["&OPTIONAL"])).is_some() {
            while let Some(parameter) = rest.next_if(plain) {
                list.optional
                    .push(Optional::parse(parameter, &mut variables)?);
            }
        }
        if rest.next_if(marker(&["&REST", "&BODY"])).is_some() {
            list.rest = true;
            variables.push(rest.next().unwrap_or(&Value::NIL).clone());
        }
        if rest.next_if(marker(&["&KEY"])).is_some() {
            let keys = list.keys.insert(Vec::new());
            while let Some(parameter) = rest.next_if(plain) {
                keys.push(Optional::parse(parameter, &mut variables)?);
            }
            list.other_keys = rest.next_if(marker(&["&ALLOW-OTHER-KEYS"])).is_some();
        }
        if let Some(extra) = rest.next() {
            fail!("{} is out of place in this lambda list", brief(extra));
        }
        list.variables = distinct_variables(&variables)?;
        Ok(list)
    }

    /// The values of the variables for this call.
    pub fn bind(&self, name: &Symbol, call: &Value) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        if self.whole {
            values.push(call.clone());
        }
        let mut rest = call.pair().map_or(&Value::NIL, |(_, rest)| rest);
        for _ in 0..self.required {
            let Some((argument, more)) = rest.pair() else {
                fail!("the macro {name} needs {}", count(self.required))
            };
            values.push(argument.clone());
            rest = more;
        }
        for optional in &self.optional {
            optional.bind(rest.elements().next(), &mut values);
            rest = rest.pair().map_or(rest, |(_, more)| more);
        }
        if self.rest {
            values.push(rest.clone());
        }
        let Some(keys) = &self.keys else {
            if !self.rest && !rest.is_nil() {
                fail!(
                    "the macro {name} takes at most {}",
                    count(self.required + self.optional.len())
                );
            }
            return Ok(values);
        };
        let arguments = items(rest)?;
        let supplied =
            |keyword: &Value| arguments.chunks(2).find(|pair| pair[0] == *keyword)?.get(1);
        let lenient = self.other_keys
            || supplied(&Value::symbol(b"KEYWORD", b"ALLOW-OTHER-KEYS"))
                .is_some_and(|on| !on.is_nil());
        for pair in arguments.chunks(2) {
            if pair.len() == 1 || keyword_name(&pair[0]).is_empty() {
                fail!(
                    "the macro {name} expects a keyword and its value in place of {}",
                    brief(&pair[0])
                );
            } else if !lenient && !keys.iter().any(|key| key.keyword == pair[0]) {
                let fault = Diagnostic::new(format!(
                    "the macro {name} has no keyword {}",
                    brief(&pair[0])
                ));
                return Err(
                    fault.suggest(&brief(&pair[0]), keys.iter().map(|key| brief(&key.keyword)))
                );
            }
        }
        for key in keys {
            key.bind(supplied(&key.keyword), &mut values);
        }
        Ok(values)
    }
}

/// "1 argument", "2 arguments" and so on.
pub(crate) fn count(arguments: usize) -> String {
    format!(
        "{arguments} argument{}",
        if arguments == 1 { "" } else { "s" }
    )
}
