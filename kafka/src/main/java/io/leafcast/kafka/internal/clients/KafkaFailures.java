package io.leafcast.kafka.internal.clients;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;

/** Separates transient failures, which are retried, from fatal ones, which the user must fix. */
public final class KafkaFailures {
  private static final int LONGEST_CHAIN = 50;
  private static final int LONGEST_MESSAGE = 300;

  private KafkaFailures() {}

  /**
   * Returns the error to show the user if a retry cannot help, or empty if the failure is
   * transient.
   */
  public static Optional<LeafcastException> asFatal(Throwable failure) {
    boolean fromKafka = false;
    for (Throwable cause : chain(failure)) {
      if (cause instanceof UnreachableException) {
        return Optional.empty();
      }
      if (cause instanceof LeafcastException ours) {
        return Optional.of(ours);
      }
      String remedy = remedy(cause);
      if (remedy != null) {
        return Optional.of(new LeafcastException(sentence(cause) + "; " + remedy, failure));
      }
      fromKafka |= cause instanceof KafkaException;
    }
    // Kafka Streams wraps the application's own bugs in a KafkaException too.
    Throwable root = root(failure);
    boolean isBug =
        root instanceof Error
            || root instanceof NullPointerException
            || root instanceof IndexOutOfBoundsException
            || root instanceof ClassCastException;
    return isBug || (!fromKafka && root instanceof IllegalArgumentException)
        ? Optional.of(
            new LeafcastException(
                "an unexpected failure: " + root + "; --verbose shows where", failure))
        : Optional.empty();
  }

  /** Describes the root cause in one line. */
  public static String describe(Throwable failure) {
    return sentence(root(failure));
  }

  private static @Nullable String remedy(Throwable cause) {
    if (cause instanceof AuthenticationException || cause instanceof ConfigException) {
      return "check --kafka-config";
    }
    if (cause instanceof AuthorizationException) {
      return "grant the user in --kafka-config that right";
    }
    if (cause instanceof FencedInstanceIdException) {
      return "two instances have the same identity, so give each a --state-dir of its own";
    }
    if (cause instanceof RecordTooLargeException) {
      return "raise the topic's max.message.bytes";
    }
    if (cause instanceof UnsupportedVersionException) {
      return "the brokers are too old for exactly-once scoring";
    }
    return cause instanceof OutOfMemoryError
        ? "give it more, as in LEAFCAST_JAVA_OPTS=-Xmx1g"
        : null;
  }

  private static String sentence(Throwable cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    return UserText.printable(message.replaceFirst("[.\\s]+$", ""), LONGEST_MESSAGE);
  }

  private static Throwable root(Throwable failure) {
    List<Throwable> chain = chain(failure);
    return chain.get(chain.size() - 1);
  }

  /** Returns the failure and its causes, with the root last. */
  public static List<Throwable> chain(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(LONGEST_CHAIN)
        .toList();
  }
}
