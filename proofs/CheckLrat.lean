-- `lean --run proofs/CheckLrat.lean FORMULA.cnf PROOF.lrat`
-- Gives a refutation to Lean's LRAT checker, whose soundness is the theorem `LRAT.check_sound`.
import Std.Tactic.BVDecide

open Std.Sat Std.Tactic.BVDecide

/-- One clause a line, as refsynth writes DIMACS. Lean numbers its variables from 0. -/
def readDimacs (path : String) : IO (CNF Nat) := do
  let mut clauses : Array (CNF.Clause Nat) := #[]
  for line in ← IO.FS.lines path do
    unless line.isEmpty || line.startsWith "c" || line.startsWith "p" do
      let some literals := (line.splitOn " ").mapM String.toInt?
        | throw <| IO.userError s!"{path}: this line is no clause: {line}"
      clauses := clauses.push <| literals.dropLast.map fun l => (l.natAbs - 1, decide (l > 0))
  return ⟨clauses⟩

def main : List String → IO UInt32
  | [formula, proof] => do
    let accepted := LRAT.check (← LRAT.loadLRATProof proof) (← readDimacs formula)
    IO.println (if accepted then "accepted" else "rejected")
    return if accepted then 0 else 1
  | _ => do
    IO.eprintln "usage: lean --run CheckLrat.lean FORMULA.cnf PROOF.lrat"
    return 2
