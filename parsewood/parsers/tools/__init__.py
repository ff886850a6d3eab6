"""Work on whole grammars: analysis, transforms, generation and induction from treebanks."""
