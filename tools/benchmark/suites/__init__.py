"""One module per suite. Each defines SUITE, a model.Suite, and is found by its file name."""
