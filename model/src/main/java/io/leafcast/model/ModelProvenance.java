package io.leafcast.model;

import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.quality.ModelVariant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a model came from, and how it did on rows that took no part in training. */
public final class ModelProvenance {
  private final Provenance provenance;
  private final @Nullable Label label;

  ModelProvenance(ModelDefinition model) {
    provenance = model.provenance();
    label = model.label();
  }

  /** Returns the column that the model predicts. An imported model may name none. */
  public Optional<String> labelColumn() {
    return Optional.ofNullable(label).map(Label::column);
  }

  /** Returns the label's value whose probability the model gives. */
  public Optional<String> positiveLabel() {
    return Optional.ofNullable(label).map(Label::positive);
  }

  /** Returns the settings that were given or chosen, such as {@code depth} and {@code seed}. */
  public Map<String, String> parameters() {
    return provenance.parameters();
  }

  /**
   * Returns counts of rows by their use: {@code training}, {@code validation}, {@code test}, and
   * {@code online} for a learnt version.
   */
  public Map<String, Long> rows() {
    return provenance.rows();
  }

  /** Returns a hash of the training rows. An imported model has none. */
  public Optional<String> dataFingerprint() {
    return Optional.of(provenance.dataFingerprint()).filter(hash -> !hash.isEmpty());
  }

  /** Returns the share of positives in training, or NaN where it is not known. */
  public double baseRate() {
    return provenance.baseRate();
  }

  /** Returns the model's figures on its test rows. Imported and learnt models have none. */
  public Optional<ModelQuality> quality() {
    return quality(ModelVariant.COMBINED);
  }

  /** Returns the figures of the trees without the linear layer, on the same rows. */
  public Optional<ModelQuality> treesAlone() {
    return quality(ModelVariant.TREES);
  }

  /** Returns the figures of a logistic regression without trees, on the same rows. */
  public Optional<ModelQuality> linearAlone() {
    return quality(ModelVariant.LINEAR);
  }

  @Override
  public String toString() {
    return "ModelProvenance[rows=" + rows() + ", parameters=" + parameters() + "]";
  }

  private Optional<ModelQuality> quality(ModelVariant variant) {
    return Optional.ofNullable(provenance.figures().get(variant.key())).map(ModelQuality::new);
  }
}
