package io.leafcast.model.internal.quality;

import java.util.stream.Stream;

/** What training compares: the model and its two halves. */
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

  /** The title of the figures under a key; an unknown key is its own. */
  public static String title(String key) {
    return Stream.of(values())
        .filter(each -> each.key.equals(key))
        .map(each -> each.title)
        .findFirst()
        .orElse(key);
  }
}
