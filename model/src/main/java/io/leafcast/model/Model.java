package io.leafcast.model;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.kernel.CompiledModel;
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
