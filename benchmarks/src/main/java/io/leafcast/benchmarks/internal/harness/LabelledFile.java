package io.leafcast.benchmarks.internal.harness;

import java.nio.file.Path;

/** A CSV file with a header, to train on. */
public record LabelledFile(String name, Path file, String label) {}
