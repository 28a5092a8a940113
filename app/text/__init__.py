"""Results and scenarios in plain words, for pages and exports: translations, numbers, labels and headlines."""
