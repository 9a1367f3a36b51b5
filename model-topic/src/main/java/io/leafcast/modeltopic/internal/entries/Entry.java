package io.leafcast.modeltopic.internal.entries;

import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;

/** A record of the model topic, as {@code model-topic-entry.avsc} describes it. */
public sealed interface Entry {
  /** A piece of a model file. */
  record Chunk(String upload, int index, byte[] data) implements Entry {}

  /** Closes an upload, and claims the next number for it. */
  record Version(int number, String upload, int size, String sha256, int parent, String author)
      implements Entry {}

  /** Says which version is live. 0 stands for no canary, no shadow and no revoked version. */
  record Release(
      int buildsOn,
      String action,
      int live,
      int canary,
      double canaryPercent,
      int shadow,
      int revokes,
      long leadMillis,
      String author)
      implements Entry {
    public static final String PUBLISH = "publish";
    public static final String PROMOTE = "promote";
    public static final String ROLLBACK = "rollback";
    public static final String LEARN = "learn";

    /** The time that every scorer has to see a release and load its version. */
    public static final long LEAST_LEAD_MILLIS = 2000;

    public static final long LONGEST_LEAD_MILLIS = Duration.ofDays(3650).toMillis();

    public int number() {
      return buildsOn + 1;
    }

    /** Returns the live, canary and shadow versions, with 0 for an absent one. */
    public IntStream versions() {
      return IntStream.of(live, canary, shadow);
    }

    public boolean isRollback() {
      return action.equals(ROLLBACK);
    }
  }

  /** Says that a version's chunks may be gone. Its closing record stays, and keeps its number. */
  record Prune(int version, String author) implements Entry {}

  /** Tells the name's learner to pause, or to resume. It changes no release. */
  record Pause(boolean paused, String author) implements Entry {}

  /**
   * All of the pipeline's settings, which take effect by the swap rule.
   *
   * @param buildsOn the count of earlier changes of the settings
   */
  record Settings(int buildsOn, Map<String, String> values, String author) implements Entry {}

  /** Asks enrich for a version's history features, before that version is released. */
  record Prepare(int version, String author) implements Entry {}

  /** Written by a later Leafcast, in a format that this one does not know. */
  record Newer(int format) implements Entry {}
}
