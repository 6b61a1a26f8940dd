//! Finds every assertion of slang's tree, with what its place means for it.

use super::super::place::Place;
use super::super::slang::node::{self, Node};
use super::super::slang::site::mark_of;
use super::super::slang::types::{Types, WIDENED_LATE};
use super::super::units::Unit;
use super::calls;
use super::expression::{IS_UNKNOWN, Writer};
use super::found::{Context, Found, refuse_mixed_uses};
use super::initial::Initial;
use super::marks::{Form, Plan, Site};
use super::paths::{Paths, elements};
use super::property::{Concurrent, Defaults, Translator, unsupported};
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

pub(super) struct Survey {
    pub found: Vec<Found>,
    pub plan: Plan,
    /// The names of the modules, interfaces and programs that are part of the design.
    pub instantiated: Set<String>,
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
    /// Whether the module is declared in one that has a `default disable iff`.
    may_inherit_disable: bool,
    /// The one edge of the process in hand, if it has just one.
    edge: Option<Node<'a>>,
    context: Context,
}

struct Walk<'a> {
    writer: Writer<'a>,
    clockings: Map<String, Node<'a>>,
    /// The keys of the properties and the sequences that clocking blocks declare.
    clocked_declarations: Set<String>,
    doubtful_routines: Set<&'a str>,
    units: &'a [Unit],
    instantiated: Set<String>,
    budget: &'a Budget,
    found: Vec<Found>,
    plan: Plan,
    /// What the `initial` blocks at each site do.
    initials: Map<Site, Set<Initial>>,
}

pub(super) fn run(root: Node, units: &[Unit], budget: &Budget) -> Result<Survey> {
    let mut walk = Walk {
        writer: Writer {
            paths: Paths::of(root),
            types: Types::of(root),
        },
        clockings: Map::default(),
        clocked_declarations: clocked_declarations(root),
        doubtful_routines: calls::doubtful(root),
        units,
        instantiated: Set::default(),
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
        instantiated,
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
    Ok(Survey {
        found,
        plan,
        instantiated,
    })
}

fn clocked_declarations(node: Node) -> Set<String> {
    match node.kind() {
        "ClockingBlock" => node.list("members").map(Node::key).collect(),
        _ => node.children().flat_map(clocked_declarations).collect(),
    }
}

fn asks_for_unknown(node: Node) -> bool {
    node.text("subroutine") == "$isunknown"
}

fn compares_with_unknown(node: Node) -> bool {
    let is_unknown = |it: Node| {
        let (_, digits) = it.text("constant").split_once('\'').unwrap_or_default();
        it.kind().ends_with("IntegerLiteral") && digits.contains(['x', 'z'])
    };
    matches!(node.text("op"), "CaseEquality" | "CaseInequality") && node.has(&is_unknown)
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
            "Instance" => self.instance(node, scope),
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
                scope.context.is_called_in_doubt = self.doubtful_routines.contains(&*node.key());
                self.statement(node, &scope, false)
            }
            "defaultDisable" => Ok(()),
            _ => self.statement(node, &scope, false),
        }
    }

    fn instance(&mut self, node: Node<'a>, outer: Scope<'a>) -> Result<()> {
        for connection in node.list("connections") {
            self.statement(connection, &outer, false)?;
        }
        let body = node.child("body");
        self.instantiated.insert(body.name().into());
        let mut namesakes = self.units.iter().filter(|it| it.name == body.name());
        let place = namesakes
            .clone()
            .next_back()
            .map_or(outer.place, |it| it.place);
        let is_nested = namesakes.any(|it| it.is_nested);
        let has_default = outer.defaults.disable.is_some() || outer.may_inherit_disable;
        let inner = Scope {
            path: outer.path,
            place,
            may_inherit_disable: is_nested && has_default,
            ..Scope::default()
        };
        self.members(body, inner)
    }

    fn process(&mut self, node: Node<'a>, mut scope: Scope<'a>) -> Result<()> {
        let body = node.child("body");
        let kind = node.text("procedureKind");
        scope.place = node.place().unwrap_or(scope.place);
        // slang wraps an assertion of the module in a process.
        scope.context.is_in_process = kind != "Always" || !unlabelled(body).is_assertion();
        scope.context.is_initial = kind == "Initial";
        scope.context.is_never_run = kind == "Final";
        scope.context.has_several_edges = body.child("timing").has_several_edges();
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
        if node.is_assertion() {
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
        } else if context.is_called_in_doubt {
            Err(unsupported(
                "an assertion in a task or a function that is called under ?:, && or ||, with constant arguments, \
                 in a block with an asynchronous reset, or from a system task or a concurrent assertion,",
            ))
        } else if is_immediate && node.has(&asks_for_unknown) {
            Err(unsupported(IS_UNKNOWN))
        } else if node.has(&compares_with_unknown) {
            Err(unsupported(
                "=== or !== with an x or a z, which asks for more than 0 and 1,",
            ))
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
            if action.has(&|it| it.is_assertion()) {
                self.statement(action, &inner, false)?;
            }
        }
        Ok(())
    }

    fn is_of_a_clocking_block(&self, node: Node) -> bool {
        node.kind() == "AssertionInstance"
            && self.clocked_declarations.contains(node.text("symbol"))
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
        if spec.has(&|it| self.is_of_a_clocking_block(it)) {
            return Err(unsupported(
                "a property or a sequence that a clocking block declares",
            ));
        }
        if scope.may_inherit_disable && scope.defaults.disable.is_none() {
            return Err(unsupported(
                "a `default disable iff` that a nested module inherits",
            ));
        }
        let is_widened_late = |it: Node| self.writer.types.is_widened_late(it);
        let mut parts = scope.defaults.disable.into_iter().chain([spec]);
        if parts.any(|part| part.has(&is_widened_late)) {
            return Err(unsupported(WIDENED_LATE) + ": cast it, as in 8'(a + b)");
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
