"""The processor time that three definitions by cases take to be admitted, each in a new session."""

from __future__ import annotations

import time

from cacrepl import Session

TEN = range(10)
TYPES = f"""
import nat;
inductive color : * | R : color | B : color;
inductive tree : * | E : tree | T : color -> tree -> nat -> tree -> tree;
inductive ten : * {" ".join(f"| c{number} : ten" for number in TEN)};
"""
DEFINITIONS = {
    "balance": """def balance : color -> tree -> nat -> tree -> tree
      | B, T R (T R a x b) y c, z, d => T R (T B a x b) y (T B c z d)
      | B, T R a x (T R b y c), z, d => T R (T B a x b) y (T B c z d)
      | B, a, x, T R (T R b y c) z d => T R (T B a x b) y (T B c z d)
      | B, a, x, T R b y (T R c z d) => T R (T B a x b) y (T B c z d)
      | k, a, x, b => T k a x b;""",
    "ten by ten": f"def same : ten -> ten -> bool {' '.join(f'| c{n}, c{n} => true' for n in TEN)} | _, _ => false;",
    "the numeral 1000": "def thousand : nat -> bool | 1000 => true | _ => false;",
}


def main() -> None:
    for title, text in DEFINITIONS.items():
        session = Session()
        session.run(TYPES)
        start = time.process_time()
        [result] = session.run(text)
        seconds = time.process_time() - start
        print(f"{title}: {seconds:.2f} s\n  {result.output.splitlines()[1]}")


if __name__ == "__main__":
    main()
