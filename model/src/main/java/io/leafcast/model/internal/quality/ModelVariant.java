package io.leafcast.model.internal.quality;

import java.util.stream.Stream;

/**
 * The models that training compares: the trees alone, logistic regression alone, and both combined.
 */
public enum ModelVariant {
  TREES("trees", "Trees alone"),
  LINEAR("linear", "LR alone"),
  COMBINED("model", "GBDT+LR");

  private final String key;
  private final String title;

  ModelVariant(String key, String title) {
    this.key = key;
    this.title = title;
  }

  /** Its name among a model's figures, and in JSON. */
  public String key() {
    return key;
  }

  /** Returns the title for a key, or the key itself if it is unknown. */
  public static String title(String key) {
    return Stream.of(values())
        .filter(each -> each.key.equals(key))
        .map(each -> each.title)
        .findFirst()
        .orElse(key);
  }
}
