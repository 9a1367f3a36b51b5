package io.leafcast.options.internal;

import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScoreContent.Part;
import picocli.CommandLine.Option;

/** What a score holds beyond the answer. */
public final class ContentOptions {
  @Option(names = "--with-features", description = "Copy the event's fields into its score.")
  boolean withFeatures;

  @Option(names = "--with-one-hot", description = "Add the leaves' one-hot positions.")
  boolean withOneHot;

  @Option(
      names = "--without-leaves",
      description =
          "Leave each score's list of leaves empty. The learner then needs --with-features.")
  boolean withoutLeaves;

  @Option(
      names = "--reasons",
      paramLabel = "K",
      description = "Add the K columns that moved the score most.")
  int reasons;

  public ScoreContent content() {
    return ScoreContent.USUAL
        .with(Part.FEATURES, withFeatures)
        .with(Part.ONE_HOT, withOneHot)
        .with(Part.LEAVES, !withoutLeaves)
        .withReasons(reasons);
  }
}
