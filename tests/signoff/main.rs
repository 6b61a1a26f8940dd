//! The commands for signing off, and the store under them, through the real programs.

#[path = "../common/mod.rs"]
mod common;

mod cache;
mod export;
mod faults;
mod omissions;
mod replay;
mod report;
mod show;
mod store;

use common::{Finished, Scratch};
use glassbox_certs::{Address, Certificate, Stored};

/// A theorem that stands alone, one that cites a lemma, and a plain `defthm` that is finite.
const BOOK: &str = r#"(in-package "ACL2")
(defun sum-bits (a b) (logxor a b))
(defun carries (a b) (ash (logand a b) 1))
(defun add (a b) (+ (sum-bits a b) (carries a b)))
(def-gl-thm add-adds
  :hyp (and (unsigned-byte-p 6 a) (unsigned-byte-p 6 b))
  :concl (equal (add a b) (+ a b))
  :g-bindings (gl::auto-bindings (:mix (:nat a 6) (:nat b 6))))
(gl::set-preferred-def add add-adds)
(def-gl-thm add-doubles :hyp (unsigned-byte-p 5 x) :concl (equal (add x x) (* 2 x)))
(defun low (x) (logand x 15))
(defthm low-is-small (implies (unsigned-byte-p 8 x) (< (low x) 16)))
"#;
const THEOREMS: [&str; 3] = ["add-adds", "add-doubles", "low-is-small"];

/// A theorem that has no value without a lemma, which is not proved here.
const CONDITIONAL: &str = r#"
(defun twice (n) (if (zp n) 0 (+ 2 (twice (- n 1)))))
(defun closed (n) (logxor 0 (* 2 (nfix n))))
(defthm twice-is-closed (equal (twice n) (closed n)))
(gl::set-preferred-def twice twice-is-closed)
(def-gl-thm twice-is-even :hyp (unsigned-byte-p 40 n) :concl (evenp (twice n)))
"#;

/// A folder in which the book has been proved, with the rows that this gave.
fn proved(book: &str, flags: &[&str]) -> (Scratch, Finished) {
    let scratch = Scratch::new();
    let finished = scratch.prove(book, &[flags, &["--allow-assumptions"]].concat());
    finished.says(0, &[]);
    (scratch, finished)
}

/// The text with a part replaced, which has to be there.
#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old));
    text.replacen(old, new, 1)
}

fn object(address: &str) -> String {
    format!(".glassbox/objects/{address}")
}

/// Puts these bytes in the store, and gives their address.
fn plant(scratch: &Scratch, bytes: &[u8]) -> String {
    let address = Address::of(bytes).to_string();
    scratch.write(&object(&address), bytes);
    address
}

/// Stores a changed copy of a certificate, and gives its address.
fn variant(scratch: &Scratch, address: &str, change: impl FnOnce(&mut Certificate)) -> String {
    let bytes = std::fs::read(scratch.path(&object(address))).unwrap();
    let mut certificate = Certificate::decode(&bytes, &Default::default()).unwrap();
    change(&mut certificate);
    plant(scratch, &certificate.encode())
}
