//! The events that change how later ones are read: modes, packages and folders.

use super::loader::Loader;
use crate::diagnostic::{Result, fail};
use crate::files::resolve;
use crate::source::Span;
use crate::syntax::{brief, core_name, definable, keyword_name, unquote};
use crate::world::Change;
use glassbox_kernel::Value;
use std::path::PathBuf;

impl Loader<'_> {
    /// Makes the event if it is one of these, and says whether it was.
    pub(super) fn declaration(
        &mut self,
        name: &str,
        arguments: &[Value],
        span: Span,
    ) -> Result<bool> {
        match (name, arguments) {
            ("PROGRAM" | "LOGIC", []) => self.defaults.program = name == "PROGRAM",
            ("SET-DEFAULT-DEFUN-MODE", [mode]) => self.set_mode(mode)?,
            ("TABLE", [table, rest @ ..]) if core_name(table) == "ACL2-DEFAULTS-TABLE" => {
                self.set_default(rest)?
            }
            ("VERIFY-TERMINATION", _) => self.verify_termination(arguments),
            ("DEFPKG", [Value::String(name), imports, ..]) => {
                self.define_package(name, imports, span)?
            }
            ("SET-CBD", [Value::String(path)]) => self.folder = resolve(&self.folder, path),
            ("ADD-INCLUDE-BOOK-DIR", [keyword, path]) => {
                let folder = self.folder_at(path)?;
                self.defaults.folders.insert(keyword.clone(), folder);
            }
            ("DELETE-INCLUDE-BOOK-DIR", [keyword]) => {
                self.defaults.folders.remove(keyword);
            }
            ("ADD-INCLUDE-BOOK-DIR!", [keyword, path]) => {
                let folder = self.folder_at(path)?;
                // A library has no scope to keep it in.
                if self.in_library {
                    self.defaults
                        .folders
                        .insert(keyword.clone(), folder.clone());
                }
                self.change(Change::Folder(keyword.clone(), Some(folder)));
            }
            ("DELETE-INCLUDE-BOOK-DIR!", [keyword]) => {
                self.change(Change::Folder(keyword.clone(), None))
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn set_mode(&mut self, mode: &Value) -> Result<()> {
        self.defaults.program = match keyword_name(unquote(mode).unwrap_or(mode)) {
            "PROGRAM" => true,
            "LOGIC" => false,
            _ => fail!(
                "the mode must be written :PROGRAM or :LOGIC, not {}",
                brief(mode)
            ),
        };
        Ok(())
    }

    fn set_default(&mut self, arguments: &[Value]) -> Result<()> {
        let (key, value) = match arguments {
            [] | [_] => return Ok(()),
            [key, value] => (key, value),
            [key, value, operation] if keyword_name(operation) == "PUT" => (key, value),
            _ => fail!("it may change any of ACL2's defaults"),
        };
        match keyword_name(unquote(key).unwrap_or(key)) {
            "DEFUN-MODE" => self.set_mode(value),
            "" | "INCLUDE-BOOK-DIR-ALIST" => {
                fail!("it may change the mode, or the folders of :DIR")
            }
            _ => Ok(()),
        }
    }

    fn verify_termination(&mut self, arguments: &[Value]) {
        for argument in arguments {
            let Ok(name) = definable(argument.elements().next().unwrap_or(argument)) else {
                continue;
            };
            let own = self.world.own(&name, self.view());
            if let Some(id) = own.or(self.world.library.get(&name).copied()) {
                self.admit(id);
            }
        }
    }

    fn define_package(&mut self, name: &[u8], imports: &Value, span: Span) -> Result<()> {
        let is_known = self.world.packages.find(name).is_some();
        if is_known && self.file.is_system {
            return Ok(());
        }
        let imports = self.world.members(imports, self.view(), span)?;
        let result = self.world.packages.define(name, &imports);
        if result.is_err() && is_known {
            self.world.conflicts += 1;
        }
        result
    }

    /// A path as a book gives it, or as a certificate does: `(:SYSTEM . "name")`.
    fn folder_at(&mut self, path: &Value) -> Result<PathBuf> {
        let (folder, name) = path.pair().unwrap_or((&Value::NIL, path));
        let Value::String(name) = name else {
            fail!("a string was expected in place of {}", brief(path))
        };
        Ok(resolve(&self.folder_named(folder)?, name))
    }

    /// The folder that the value of `:dir` stands for.
    pub(super) fn folder_named(&mut self, keyword: &Value) -> Result<PathBuf> {
        if keyword.is_nil() {
            return Ok(self.folder.clone());
        }
        if keyword_name(keyword) == "SYSTEM" {
            let Some(root) = self.world.files.root() else {
                fail!("ACL2's system books were not found: install them, or set ACL2_SYSTEM_BOOKS")
            };
            return Ok(root.to_owned());
        }
        let lasting = self.world.timeline.current().folders.get(keyword);
        if let Some(folder) = self.defaults.folders.get(keyword).or(lasting) {
            return Ok(folder.clone());
        }
        let Some(folder) = self.world.files.project(keyword)? else {
            fail!(
                "no ADD-INCLUDE-BOOK-DIR has defined the folder {}",
                brief(keyword)
            )
        };
        Ok(folder)
    }
}
