"""The library's verbs. Each reads its options, asks a claim and stores the evidence."""
