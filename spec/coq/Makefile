# Checks the proof and builds _build/pascheck-coq. It needs Coq 8.16 and OCaml on a 64-bit machine.

ARCHIVE := ../../tests/archive
SOURCES := $(wildcard trusted/*.v checker/*.v command/*.v proof/*.v guards/*.v) guards/Archived.v
COQC := timeout 300 coqc -q -noglob -w +default

# A folder sees only those before it, so nothing trusted can import the checker.
SEES_trusted := -Q trusted Trusted
SEES_checker := $(SEES_trusted) -Q checker Checker
SEES_command := $(SEES_checker) -Q command Command
SEES_proof := $(SEES_command) -Q proof Proof
SEES_guards := $(SEES_proof) -Q guards Guards

AXIOMS := Classical_Prop.classic \
          ClassicalEpsilon.constructive_indefinite_description \
          FunctionalExtensionality.functional_extensionality_dep

# Evaluating SHA-256 uses the kernel's integers, which Coq lists as if they were axioms.
PRIMITIVES := $(addprefix PrimInt63.,int add sub land lor lxor lsl lsr eqb)

# Prints the assumptions in file $1 that are not among $2, and fails if there is one.
only_assumes = test -s $1 && ! grep -o '^[^ ]\+' $1 | grep -vxF -e Axioms: $(addprefix -e ,$2)

.PHONY: all proof clean
.DELETE_ON_ERROR:
.SECONDARY:

all: proof _build/pascheck-coq

proof: _build/guards/Assumptions.vo
	@cat _build/theorems.out
	@$(call only_assumes,_build/theorems.out,$(AXIOMS)) \
	  && $(call only_assumes,_build/evaluation.out,$(PRIMITIVES)) \
	  || { echo "The proof may not assume what is named last." >&2; exit 1; }

_build/pascheck-coq: _build/command/Extract.vo command/uint63.ml command/main.ml
	cp command/uint63.ml command/main.ml _build/
	cd _build && ocamlopt -inline 200 -w -a -o pascheck-coq uint63.ml verified.mli verified.ml main.ml

_build/%.v: %.v
	@mkdir -p $(@D)
	@cp $< $@

_build/guards/Archived.v: $(ARCHIVE)/pasver-0.1.0/induction.pcert
	@mkdir -p $(@D)
	@{ echo 'From Coq Require Import Init.Byte. Definition archived : list byte := ('; \
	   od -An -v -tx1 $< | sed -E 's/(\w+)/x\1 ::/g'; echo 'nil)%list.'; } >$@

_build/%.vo: _build/%.v
	@echo "coqc $*.v"
	@cd _build && $(COQC) $(SEES_$(*D)) $*.v

_build/dependencies: $(SOURCES:%=_build/%)
	@cd _build && coqdep $(SEES_guards) $(SOURCES) >dependencies.raw
	@sed -E 's,(^| )([a-z]+/),\1_build/\2,g' $@.raw >$@

clean:
	rm -rf _build

ifneq ($(MAKECMDGOALS),clean)
include _build/dependencies
endif
