//! Finds every assertion of slang's tree, with what its place means for it.

use super::super::place::Place;
use super::super::slang::node::{self, Node};
use super::super::slang::site::mark_of;
use super::super::slang::steps::{is_of_the_design, may_write};
use super::expression::{IS_UNKNOWN, Writer};
use super::marks::{Form, Plan, Site};
use super::paths::{Paths, elements};
use super::property::{Concurrent, Defaults, Translator, unsupported};
use super::types::Types;
use crate::error::Result;
use glassbox_kernel::{Budget, Map, Set};

const LOOPS: [&str; 6] = [
    "ForLoop",
    "ForeachLoop",
    "WhileLoop",
    "DoWhileLoop",
    "RepeatLoop",
    "ForeverLoop",
];

/// An assertion, an assumption or a cover, in one instance.
pub(super) struct Found {
    pub mark: String,
    site: Site,
    /// `assert`, `assume` or `cover`.
    pub keyword: &'static str,
    pub place: Place,
    /// From the top module down. It ends with the label, if there is one.
    pub scope: String,
    pub has_label: bool,
    pub context: Context,
    /// None if Yosys reads it as an immediate assertion. An error is why it cannot be read.
    pub concurrent: std::result::Result<Option<Concurrent>, String>,
}

/// What an assertion lies in.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub is_in_process: bool,
    pub is_initial: bool,
    pub is_in_routine: bool,
    /// Under an `if` or a `case`, or in a loop.
    pub is_conditional: bool,
    is_in_loop: bool,
    /// In a `final` block, or among the actions of another assertion.
    is_never_run: bool,
}

pub(super) struct Survey {
    pub found: Vec<Found>,
    pub plan: Plan,
}

/// What holds in a scope.
#[derive(Clone, Default)]
struct Scope<'a> {
    /// As `%m` prints it.
    path: String,
    place: Place,
    defaults: Defaults<'a>,
    /// Whether the module has a clocking block, which might be its default.
    has_clocking: bool,
    /// The one edge of the process in hand, if it has just one.
    edge: Option<Node<'a>>,
    context: Context,
}

struct Walk<'a> {
    writer: Writer<'a>,
    clockings: Map<String, Node<'a>>,
    modules: &'a Map<String, Place>,
    budget: &'a Budget,
    found: Vec<Found>,
    plan: Plan,
    /// What the `initial` blocks at each site do.
    initials: Map<Site, Set<Initial>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Initial {
    /// It has assertions, and changes nothing.
    Checks,
    /// It only gives constants to variables, with `<=`.
    WritesLater,
    Other,
}

impl Initial {
    fn of(body: Node) -> Initial {
        let calls = |it: Node| {
            let routine = it.text("subroutine");
            is_of_the_design(routine) && it.get("constant").is_none()
                || routine.starts_with("$readmem")
        };
        if has(body, &is_assertion) && !may_write(body) && !has(body, &calls) {
            return Initial::Checks;
        }
        if only_writes_constants(body) {
            return Initial::WritesLater;
        }
        Initial::Other
    }
}

fn only_writes_constants(statement: Node) -> bool {
    let assignment = statement.child("expr");
    match statement.kind() {
        "Block" | "ForLoop" => only_writes_constants(statement.child("body")),
        "List" => statement.list("list").all(only_writes_constants),
        "VariableDeclaration" => true,
        "ExpressionStatement" => {
            let is_constant = assignment.child("right").get("constant").is_some();
            is_constant
                && assignment.flag("isNonBlocking")
                && assignment.get("timingControl").is_none()
        }
        _ => false,
    }
}

pub(super) fn run(root: Node, modules: &Map<String, Place>, budget: &Budget) -> Result<Survey> {
    let mut walk = Walk {
        writer: Writer {
            paths: Paths::of(root),
            types: Types::of(root),
        },
        clockings: Map::default(),
        modules,
        budget,
        found: Vec::new(),
        plan: Plan::default(),
        initials: Map::default(),
    };
    walk.members(root, Scope::default())?;
    budget.check()?;
    let Walk {
        mut found,
        mut plan,
        initials,
        ..
    } = walk;
    for (site, uses) in initials {
        match Vec::from_iter(uses)[..] {
            [Initial::Checks] => plan.checking_initials.insert(site),
            [Initial::WritesLater] => plan.nonblocking_initials.insert(site),
            _ => continue,
        };
    }
    refuse_mixed_uses(&mut found, &plan);
    Ok(Survey { found, plan })
}

/// A macro may put one site to several uses. Its text is rewritten in one way, and checks with one mark are one property.
fn refuse_mixed_uses(found: &mut [Found], plan: &Plan) {
    let kind = |it: &Found| (it.context.is_initial, it.concurrent.is_ok());
    let mut kinds = Map::<String, Set<(bool, bool)>>::default();
    for assertion in found.iter() {
        kinds
            .entry(assertion.mark.clone())
            .or_default()
            .insert(kind(assertion));
    }
    for assertion in found
        .iter_mut()
        .filter(|it| it.context.is_in_process && it.concurrent.is_ok())
    {
        if kinds[&assertion.mark].len() > 1 || plan.members.contains(&assertion.site) {
            assertion.concurrent = Err(unsupported(
                "an assertion whose macro is put to another kind of use too",
            ));
        }
    }
}

fn has(node: Node, test: &dyn Fn(Node) -> bool) -> bool {
    test(node) || node.children().any(|child| has(child, test))
}

fn is_assertion(node: Node) -> bool {
    matches!(node.kind(), "ImmediateAssertion" | "ConcurrentAssertion")
}

fn asks_for_unknown(node: Node) -> bool {
    node.text("subroutine") == "$isunknown"
}

/// The immediate assertion that `marks` put in an action block, inside its loop.
fn carrier(action: Node) -> Node {
    match action.kind() {
        "Block" | "ForLoop" => carrier(action.child("body")),
        "List" => action.list("list").last().map_or(action, carrier),
        _ => action,
    }
}

/// The statement, without the block that its label makes.
fn unlabelled(statement: Node) -> Node {
    match statement.kind() {
        "Block" => statement.child("body"),
        _ => statement,
    }
}

impl<'a> Walk<'a> {
    fn members(&mut self, node: Node<'a>, mut scope: Scope<'a>) -> Result<()> {
        for member in node.list("members") {
            if member.kind() == "ClockingBlock" {
                self.clockings.insert(member.key(), member.child("event"));
                scope.has_clocking = true;
            }
            if member.kind() == "ClockingBlock" && member.flag("isDefault") {
                scope.defaults.clock = member.get("event");
            }
            if member.kind() == "defaultDisable" {
                scope.defaults.disable = member.get("expr");
            }
        }
        for member in node.list("members") {
            let mut inner = scope.clone();
            if matches!(
                member.kind(),
                "Instance" | "InstanceArray" | "GenerateBlock" | "GenerateBlockArray"
            ) {
                let dot = if scope.path.is_empty() { "" } else { "." };
                inner.path = format!("{}{dot}{}", scope.path, member.name());
            }
            self.member(member, inner)?;
        }
        Ok(())
    }

    fn member(&mut self, node: Node<'a>, mut scope: Scope<'a>) -> Result<()> {
        match node.kind() {
            _ if node.flag("isUninstantiated") => Ok(()),
            "CompilationUnit" | "Package" | "GenerateBlock" => self.members(node, scope),
            "Instance" => {
                for connection in node.list("connections") {
                    self.statement(connection, &scope, false)?;
                }
                let body = node.child("body");
                let place = self
                    .modules
                    .get(body.name())
                    .copied()
                    .unwrap_or(scope.place);
                let path = scope.path;
                self.members(
                    body,
                    Scope {
                        path,
                        place,
                        ..Scope::default()
                    },
                )
            }
            "InstanceArray" | "GenerateBlockArray" => {
                let elements = elements(node);
                let members = node.list("members").filter(|it| it.kind() != "Genvar");
                if elements.len() != members.count() {
                    let what = format!("{}, whose indices are not plain numbers,", scope.path);
                    return Err(node::unsupported(scope.place, what));
                }
                for (index, element) in elements {
                    let path = format!("{}[{index}]", scope.path);
                    self.member(
                        element,
                        Scope {
                            path,
                            ..scope.clone()
                        },
                    )?;
                }
                Ok(())
            }
            "ProceduralBlock" => self.process(node, scope),
            "Subroutine" => {
                scope.context.is_in_process = true;
                scope.context.is_in_routine = true;
                self.statement(node, &scope, false)
            }
            "defaultDisable" => Ok(()),
            _ => self.statement(node, &scope, false),
        }
    }

    fn process(&mut self, node: Node<'a>, mut scope: Scope<'a>) -> Result<()> {
        let body = node.child("body");
        let kind = node.text("procedureKind");
        scope.place = node.place().unwrap_or(scope.place);
        // slang wraps an assertion of the module in a process.
        scope.context.is_in_process = kind != "Always" || !is_assertion(unlabelled(body));
        scope.context.is_initial = kind == "Initial";
        scope.context.is_never_run = kind == "Final";
        scope.edge = body
            .get("timing")
            .filter(|it| it.text("edge").ends_with("Edge"));
        if let Some(site) = mark_of(node).filter(|_| kind == "Initial") {
            let uses = self.initials.entry(site.into()).or_default();
            uses.insert(Initial::of(body));
        }
        self.statement(body, &scope, false)
    }

    /// Looks through anything at all.
    fn statement(&mut self, node: Node<'a>, scope: &Scope<'a>, has_label: bool) -> Result<()> {
        if is_assertion(node) {
            return self.assertion(node, scope, has_label);
        }
        if asks_for_unknown(node) {
            return Err(scope.place.fault(unsupported(IS_UNKNOWN)));
        }
        let is_loop = LOOPS.contains(&node.kind());
        let mut narrower = None;
        if is_loop || matches!(node.kind(), "Conditional" | "Case") {
            let inner = narrower.insert(scope.clone());
            inner.context.is_conditional = true;
            inner.context.is_in_loop |= is_loop;
        }
        let is_label = node
            .text("block")
            .split_once(' ')
            .is_some_and(|(_, name)| !name.is_empty());
        for child in node.children() {
            self.statement(child, narrower.as_ref().unwrap_or(scope), is_label)?;
        }
        Ok(())
    }

    fn assertion(&mut self, node: Node<'a>, scope: &Scope<'a>, has_label: bool) -> Result<()> {
        let marked = match node.kind() {
            "ConcurrentAssertion" => carrier(node.child("ifFalse")),
            _ => node,
        };
        let mark = mark_of(marked).unwrap_or_default();
        let words: Vec<&str> = mark.splitn(5, ' ').collect();
        let form = Form::ALL.into_iter().find(|form| form.word() == words[0]);
        let form =
            form.filter(|form| (*form == Form::Immediate) == (node.kind() == "ImmediateAssertion"));
        let (Some(form), [_, site, file, line, path]) = (form, &words[..]) else {
            let what = format!(
                "in {}, `expect`, or an assertion whose keywords come from different macros,",
                scope.path
            );
            return Err(node::unsupported(scope.place, what));
        };
        let keyword = match marked.text("assertionKind") {
            "Assert" => "assert",
            "Assume" => "assume",
            _ => "cover",
        };

        let context = scope.context;
        if context.is_in_process {
            self.plan.statements.insert(site.to_string());
        } else {
            self.plan.members.insert(site.to_string());
        }
        if context.is_in_loop || context.is_in_routine {
            self.plan.repeated.insert(site.to_string());
        }
        let is_immediate =
            form == Form::Immediate || form == Form::Deferred && context.is_in_process;
        let concurrent = if context.is_never_run {
            Err(unsupported(
                "an assertion in a final block or an action block",
            ))
        } else if is_immediate && has(node, &asks_for_unknown) {
            Err(unsupported(IS_UNKNOWN))
        } else if is_immediate {
            Ok(None)
        } else if !format!("{path}.").starts_with(&format!("{}.", scope.path)) {
            // The probes name signals by the same rule as `scope.path`, and slang has given another.
            Err(unsupported(
                "a concurrent assertion in a scope with an escaped name",
            ))
        } else {
            self.concurrent(node.child("propertySpec"), keyword, form, scope)
                .map(Some)
        };
        self.found.push(Found {
            mark: mark.into(),
            site: site.to_string(),
            keyword,
            place: Place::parse(&format!("{file}:{line}")).unwrap_or(scope.place),
            scope: path.to_string(),
            has_label,
            context,
            concurrent,
        });

        let mut inner = scope.clone();
        inner.context.is_in_process = true;
        inner.context.is_never_run = true;
        for action in marked
            .get("ifTrue")
            .into_iter()
            .chain(marked.get("ifFalse"))
        {
            if has(action, &is_assertion) {
                self.statement(action, &inner, false)?;
            }
        }
        Ok(())
    }

    fn concurrent(
        &self,
        spec: Node,
        keyword: &str,
        form: Form,
        scope: &Scope,
    ) -> std::result::Result<Concurrent, String> {
        if scope.context.is_in_loop {
            return Err(unsupported("a concurrent assertion in a loop of a process"));
        }
        let mut defaults = scope.defaults.clone();
        defaults.clock = scope.edge.or(defaults.clock);
        if form == Form::Deferred {
            defaults = Defaults::default();
        }
        let translator = Translator::new(&self.writer, &self.clockings);
        let concurrent = translator.translate(spec, keyword, &defaults, self.budget)?;
        // A macro may hide a `default clocking NAME;`, which the tree does not show.
        if concurrent.clock.is_none() && form == Form::Concurrent && scope.has_clocking {
            return Err("it has no clock: make a clocking block of its module the default".into());
        }
        Ok(concurrent)
    }
}
