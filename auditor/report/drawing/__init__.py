"""Drawing a counterexample: as SVG with no library, and as PNG or PDF with matplotlib."""
