# Checks every proof, and builds glassbox-verified. All else that is made goes to _build/.

MAKEFLAGS += --jobs=$(shell nproc) --no-builtin-rules
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all test clean

TABLES := theories/Tables.v theories/BuiltInTables.v theories/Laws/LawText.v
DATA := $(wildcard ../kernel/src/*.txt) ../kernel/src/laws.lisp ../checker/src/built_in.txt built_in.pack
SOURCES := $(filter-out $(TABLES),$(shell find theories -name '*.v')) Assumptions.v Extract.v
COPIES := $(addprefix _build/,$(SOURCES) $(TABLES))
PROOFS := $(filter _build/theories/%,$(COPIES:.v=.vo))

FORBIDDEN := Admitted|Axioms?|Parameters?|Conjectures?|Extract

LOAD_PATH := -R _build/theories Glassbox
OCAMLOPT := ocamlfind ocamlopt -inline 100 -package coq-core.vm,zarith,unix -I _build
# Coq's integers and arrays. They are compiled from its sources, since Debian's build of them cannot be inlined.
PRIMITIVES := $(addprefix _build/,uint63.mli uint63.ml parray.mli parray.ml)

all: glassbox-verified
	@cat _build/assumptions.txt
	@echo "check_sound rests on nothing but Coq's own primitive integers and arrays."

# coq_primitives.txt lists what the theorem may rest on, each with its type. No module here may pose as one of Coq's
# that declare those, assume anything, or tell the extraction what code to write.
_build/assumptions.txt: _build/Assumptions.v coq_primitives.txt $(PROOFS)
	coqc -q -noglob $(LOAD_PATH) $< >$@
	grep --quiet '^Axioms:$$' $@
	! grep --invert-match --line-regexp --fixed-strings --file coq_primitives.txt $@
	! find theories -name PrimInt63.v -o -name Uint63.v -o -name PArray.v | grep .
	@! grep --line-number --word-regexp --extended-regexp '$(FORBIDDEN)' $(SOURCES)

glassbox-verified: _build/assumptions.txt _build/checker.cmx _build/limits.ml _build/main.ml
	$(OCAMLOPT) -linkpkg _build/limits.ml _build/uint63.cmx _build/parray.cmx _build/checker.cmx _build/main.ml -o $@

_build/checker.cmx: _build/checker.ml
	cp $(addprefix $(shell ocamlfind query coq-core.kernel)/,$(notdir $(PRIMITIVES))) _build
	$(OCAMLOPT) -w -a -c $(PRIMITIVES) _build/checker.mli _build/checker.ml

_build/checker.ml: _build/Extract.v _build/theories/Check.vo
	cd _build && coqc -q -noglob -R theories Glassbox Extract.v

_build/%.vo: _build/%.v
	coqc -q -noglob $(LOAD_PATH) $<

# A table that comes out the same keeps its time, so that a new law does not have everything checked again.
$(addprefix _build/,$(TABLES)): tables.sh $(DATA)
	@mkdir -p $(@D)
	@./tables.sh $(basename $(@F)) >$@.new
	@cmp --silent $@.new $@ || cp $@.new $@

$(addprefix _build/,$(SOURCES) limits.ml main.ml): _build/%: %
	@mkdir -p $(@D)
	@cp $< $@

_build/dependencies.mk: $(COPIES)
	@coqdep $(LOAD_PATH) $(filter _build/theories/%,$^) >$@

ifneq ($(MAKECMDGOALS),clean)
include _build/dependencies.mk
endif

test: glassbox-verified
	./test.sh

clean:
	rm -rf _build glassbox-verified
