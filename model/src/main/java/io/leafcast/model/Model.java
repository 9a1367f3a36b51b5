package io.leafcast.model;

import io.leafcast.model.internal.AtomicFile;
import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.CompiledModel;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.ModelFile;
import java.nio.file.Path;
import java.util.List;

/** A trained model: its input columns, trees and linear layer. Immutable, and safe to share. */
public final class Model {
  private final CompiledModel compiled;

  /** For Leafcast's own modules. */
  public Model(ModelDefinition definition) {
    compiled = new CompiledModel(definition);
  }

  /**
   * Reads and checks a model file.
   *
   * @throws LeafcastException if the file is missing, damaged or of a newer format
   */
  public static Model load(Path file) {
    return new Model(ModelFile.read(file));
  }

  /** Writes the model file whole, or leaves what was there. */
  public void save(Path file) {
    AtomicFile.write(file, ModelFile.write(definition()));
  }

  /** The names of the fields that the model reads. */
  public List<String> columns() {
    return definition().features().columns().stream().map(Column::name).toList();
  }

  /** A scorer for one thread. */
  public Scorer newScorer() {
    return new Scorer(compiled);
  }

  /** For Leafcast's own modules. */
  public ModelDefinition definition() {
    return compiled.definition();
  }

  /** For Leafcast's own modules. */
  public CompiledModel compiled() {
    return compiled;
  }
}
