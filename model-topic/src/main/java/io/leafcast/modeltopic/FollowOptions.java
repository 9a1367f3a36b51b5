package io.leafcast.modeltopic;

import io.leafcast.WrongCallException;
import java.time.Duration;

/** How long a {@link LiveModel} waits. It is immutable; each method returns a changed copy. */
public final class FollowOptions {
  private final Duration startTimeout;
  private final Duration requestTimeout;
  private final boolean allowsStale;

  private FollowOptions(Duration startTimeout, Duration requestTimeout, boolean allowsStale) {
    if (startTimeout.isNegative() || requestTimeout.isNegative()) {
      throw new WrongCallException("a timeout cannot be negative");
    }
    this.startTimeout = startTimeout;
    this.requestTimeout = requestTimeout;
    this.allowsStale = allowsStale;
  }

  /** Returns options that wait 30 s for the first model and 2 s in a request, and then fail. */
  public static FollowOptions defaults() {
    return new FollowOptions(Duration.ofSeconds(30), Duration.ofSeconds(2), false);
  }

  /** Sets how long {@link LiveModel#follow} waits for a model to be published and loaded. */
  public FollowOptions startTimeout(Duration timeout) {
    return new FollowOptions(timeout, requestTimeout, allowsStale);
  }

  /** Sets how long a request waits while the topic cannot be read, or its version is loading. */
  public FollowOptions requestTimeout(Duration timeout) {
    return new FollowOptions(startTimeout, timeout, allowsStale);
  }

  /**
   * While the topic cannot be read, answers at once by the last releases that were seen, with the
   * flag {@code stale}. Such an answer may differ from the stream's.
   */
  public FollowOptions allowStale() {
    return new FollowOptions(startTimeout, requestTimeout, true);
  }

  Duration startTimeout() {
    return startTimeout;
  }

  Duration requestTimeout() {
    return requestTimeout;
  }

  boolean allowsStale() {
    return allowsStale;
  }
}
