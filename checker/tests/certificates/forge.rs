//! Builds certificates with correct hashes, true or not, and hands them to the checker.

use crate::lisp::{Scope, name, read, symbol};
use crate::second;
use glassbox_certs::{Address, Certificate, Evidence, Lemma, Pack, Store, Stored};
use glassbox_certs::{StoredClique, StoredDefinition, StoredStatement};
use glassbox_checker::evidence::{Goal, Referee};
use glassbox_checker::{Checker, Refusal, Verified};
use glassbox_kernel::{
    Advice, Advisor, Budget, Call, Callee, Coverage, Interpreter, Lit, Map, Objects, Shape, Site,
};
use glassbox_kernel::{Symbol, Value};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// A certificate with its statement and its evidence in place of their addresses.
#[derive(Clone)]
pub struct Claim {
    pub name: Vec<u8>,
    pub statement: StoredStatement,
    pub lemmas: Vec<Lemma>,
    pub coverage: Coverage,
    pub advice: Vec<(u64, Advice)>,
    /// With none, it gets the table of whatever goal it comes down to, which passes if any evidence could.
    pub evidence: Option<Evidence>,
}

impl Claim {
    /// Gives the first variables these shapes.
    pub fn shaped(self, shapes: &[Shape]) -> Claim {
        Claim {
            coverage: Coverage {
                steps: (0..).zip(shapes.to_vec()).collect(),
                fuel: 8,
            },
            ..self
        }
    }

    pub fn citing(self, lemmas: &[Lemma]) -> Claim {
        Claim {
            lemmas: lemmas.to_vec(),
            ..self
        }
    }

    pub fn by(self, evidence: Evidence) -> Claim {
        Claim {
            evidence: Some(evidence),
            ..self
        }
    }
}

pub fn integers(low: i64, high: i64) -> Shape {
    Shape::Integers((Some(low.into()), Some(high.into())))
}

pub fn either(first: Shape, second: Shape) -> Shape {
    Shape::Either(Box::new([first, second]))
}

/// The inputs of a goal, in their own order.
pub fn inputs(goal: &Goal) -> Vec<u32> {
    (0..goal.graph.inputs() as u32).collect()
}

pub fn table(goal: &Goal) -> Evidence {
    Evidence::Table {
        order: inputs(goal),
    }
}

/// Enough for any certificate that a test wants an answer about.
pub fn ample() -> Budget {
    Budget::default().part(Some(Duration::from_secs(60)), Some(4 << 30))
}

/// A question to an advisor: about a call, or else about a branch.
pub type Question<'a> = Option<&'a Call<'a>>;

struct Recorder<F> {
    answer: F,
    record: Vec<(u64, Advice)>,
    plain: u64,
}

impl<F: FnMut(&Objects, Question) -> Advice> Recorder<F> {
    fn ask(&mut self, objects: &Objects, question: Question) -> Advice {
        let advice = (self.answer)(objects, question);
        match advice {
            Advice::Plain => self.plain += 1,
            _ => self
                .record
                .push((std::mem::take(&mut self.plain), advice.clone())),
        }
        advice
    }
}

impl<F: FnMut(&Objects, Question) -> Advice> Advisor for Recorder<F> {
    fn branch(&mut self, objects: &Objects, _: Lit, _: Site) -> Advice {
        self.ask(objects, None)
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        self.ask(objects, Some(call))
    }
}

/// The name of the callee, or `IF`.
pub fn subject(question: Question) -> String {
    match question.map(|call| call.callee) {
        Some(Callee::Primitive(primitive)) => primitive.name().into(),
        Some(Callee::Function(function)) => function.definition().name.to_string(),
        _ => "IF".into(),
    }
}

pub struct Forge {
    pub objects: Vec<Vec<u8>>,
    functions: Map<Symbol, (Address, u32)>,
    folder: tempfile::TempDir,
}

impl Forge {
    pub fn new() -> Forge {
        Forge {
            objects: Vec::new(),
            functions: Map::default(),
            folder: tempfile::tempdir().unwrap(),
        }
    }

    pub fn add_bytes(&mut self, bytes: Vec<u8>) -> Address {
        let address = Address::of(&bytes);
        if !self.objects.contains(&bytes) {
            self.objects.push(bytes);
        }
        address
    }

    pub fn add(&mut self, object: &impl Stored) -> Address {
        self.add_bytes(object.encode())
    }

    /// Adds a clique of `(name formals body)` forms. From now on, those names mean these functions.
    pub fn define(&mut self, text: &str) -> Address {
        let forms = read(&format!("({text})"));
        let forms: Vec<Vec<&Value>> = forms
            .elements()
            .map(|form| form.elements().collect())
            .collect();
        let siblings: Vec<Symbol> = forms.iter().map(|form| symbol(form[0])).collect();
        let definitions = forms.iter().map(|form| {
            let formals: Vec<Symbol> = form[1].elements().map(symbol).collect();
            let mut scope = Scope {
                functions: &self.functions,
                siblings: &siblings,
                variables: formals.clone(),
            };
            StoredDefinition {
                name: symbol(form[0]),
                formals,
                body: scope.term(form[2]),
                memoized: false,
            }
        });
        let address = self.add(&StoredClique(definitions.collect()));
        self.functions.extend(
            siblings
                .into_iter()
                .zip((0..).map(|index| (address, index))),
        );
        address
    }

    /// A claim with no lemma, shape or advice.
    pub fn claim(&self, variables: &str, hypothesis: &str, conclusion: &str) -> Claim {
        let variables: Vec<Symbol> = variables.split_whitespace().map(name).collect();
        let mut scope = Scope {
            functions: &self.functions,
            siblings: &[],
            variables: variables.clone(),
        };
        let [hypothesis, conclusion] = [hypothesis, conclusion].map(|text| scope.term(&read(text)));
        Claim {
            name: b"CLAIM".into(),
            statement: StoredStatement {
                variables,
                hypothesis,
                conclusion,
                packages: Vec::new(),
            },
            lemmas: Vec::new(),
            coverage: Coverage::default(),
            advice: Vec::new(),
            evidence: None,
        }
    }

    pub fn assume(&mut self, claim: &Claim) -> Lemma {
        Lemma::Assumed(claim.name.clone(), self.add(&claim.statement))
    }

    pub fn cite(&mut self, claim: &Claim) -> Lemma {
        Lemma::Certified(self.certify(claim))
    }

    /// The claim with a record of these answers for its advice.
    pub fn advised(
        &mut self,
        claim: Claim,
        answer: impl FnMut(&Objects, Question) -> Advice,
    ) -> Claim {
        let (address, budget) = (self.add(&claim.statement), ample());
        let mut store = self.store();
        let lemmas = claim.lemmas.iter().map(|lemma| {
            let address = match lemma {
                Lemma::Assumed(_, statement) => *statement,
                Lemma::Certified(cited) => {
                    store.get::<Certificate>(*cited, &budget).unwrap().statement
                }
            };
            store.statement(address, &budget).unwrap()
        });
        let lemmas: Vec<_> = lemmas.collect();
        let statement = store.statement(address, &budget).unwrap();
        let shapes = claim.coverage.check(&statement, &budget).unwrap();
        let recorder = Recorder {
            answer,
            record: Vec::new(),
            plain: 0,
        };
        let mut interpreter = Interpreter::new(recorder, &lemmas, &statement.packages, &budget);
        interpreter.execute(&statement, &shapes).unwrap();
        Claim {
            advice: interpreter.advisor.record,
            ..claim
        }
    }

    /// Gives each advice in turn at the next question about its [`subject`].
    pub fn scripted(&mut self, claim: Claim, script: &[(&str, Advice)]) -> Claim {
        let mut script = script.iter().peekable();
        let claim = self.advised(claim, |_, question| {
            script
                .next_if(|(about, _)| *about == subject(question))
                .map_or(Advice::Plain, |(_, it)| it.clone())
        });
        assert_eq!(script.next(), None, "it was not asked for");
        claim
    }

    pub fn certificate(&mut self, claim: &Claim, evidence: &Evidence) -> Certificate {
        let Claim {
            name,
            lemmas,
            coverage,
            advice,
            ..
        } = claim.clone();
        let (statement, evidence) = (self.add(&claim.statement), self.add(evidence));
        Certificate {
            name,
            statement,
            lemmas,
            coverage,
            advice,
            evidence,
            cases: Vec::new(),
        }
    }

    pub fn goal(&mut self, claim: &Claim) -> Result<Goal, Refusal> {
        let kept = self.objects.len();
        let draft = self.certificate(claim, &Evidence::Table { order: Vec::new() });
        let draft = self.add(&draft);
        let obligation = Checker::new(self.store(), &Referee::new(1)).obligation(draft, &ample());
        self.objects.truncate(kept);
        obligation.map(|(goal, _)| goal)
    }

    pub fn certify(&mut self, claim: &Claim) -> Address {
        let best = || {
            self.goal(claim)
                .map_or(Evidence::Table { order: Vec::new() }, |goal| table(&goal))
        };
        let evidence = claim.evidence.clone().unwrap_or_else(best);
        let certificate = self.certificate(claim, &evidence);
        self.add(&certificate)
    }

    /// Writes all the objects as a pack file.
    pub fn pack(&self) -> PathBuf {
        let path = self.folder.path().join("forged.pack");
        std::fs::write(&path, Pack(self.objects.clone()).encode()).unwrap();
        path
    }

    pub fn store(&self) -> Store {
        Store::open(&self.pack(), &ample()).unwrap()
    }

    pub fn check(&self, certificate: Address, budget: &Budget) -> Result<Arc<Verified>, Refusal> {
        let pack = self.pack();
        let store = Store::open(&pack, &ample()).unwrap();
        let verdict = Checker::new(store, &Referee::new(1)).verify(certificate, budget);
        second::assert_agrees(&pack, certificate, &verdict);
        verdict
    }

    pub fn verify(&mut self, claim: &Claim) -> Result<Arc<Verified>, Refusal> {
        let certificate = self.certify(claim);
        self.check(certificate, &ample())
    }

    #[track_caller]
    pub fn accepts(&mut self, claim: &Claim) -> Arc<Verified> {
        self.verify(claim).expect("the certificate is honest")
    }

    /// The reason holds these words.
    #[track_caller]
    pub fn refuses(&mut self, claim: &Claim, words: &str) -> Refusal {
        let refusal = self
            .verify(claim)
            .map(|_| ())
            .expect_err("the certificate must be refused");
        assert!(
            refusal.to_string().contains(words),
            "it is refused because {refusal}"
        );
        refusal
    }
}
