package io.leafcast.spark.internal.session;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns what Spark throws into a message for the user, with no secret in it. */
public final class SparkFailures {
  private static final Pattern SECRET =
      Pattern.compile("(?i).*(password|pwd|secret|token|key|credential|url).*");
  private static final int LONGEST = 600;
  private static final int DEEPEST_CAUSE = 20;

  private SparkFailures() {}

  /**
   * Runs the work and explains any failure. It catches every exception, because Scala throws
   * checked ones that no signature declares.
   */
  public static <T> T explained(Settings settings, List<String> data, Callable<T> work) {
    try {
      return work.call();
    } catch (Exception failure) {
      List<Throwable> chain =
          Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
              .limit(DEEPEST_CAUSE)
              .toList();
      for (Throwable cause : chain) {
        if (cause instanceof LeafcastException own) {
          throw own;
        }
      }
      List<String> secrets = secrets(settings, data);
      Throwable root = chain.get(chain.size() - 1);
      String message = root.getMessage() == null ? root.toString() : root.getMessage();
      if (root != failure && !String.valueOf(failure.getMessage()).contains(message)) {
        message = firstLine(String.valueOf(failure.getMessage())) + ": " + message;
      }
      for (String secret : secrets) {
        message = message.replace(secret, "***");
      }
      boolean leaks =
          chain.stream().anyMatch(cause -> secrets.stream().anyMatch(cause.toString()::contains));
      throw new LeafcastException(
          "Spark failed: "
              + UserText.printable(firstLine(message), LONGEST)
              + "; --verbose shows its log",
          leaks ? null : failure);
    }
  }

  private static String firstLine(String text) {
    return text.strip().lines().findFirst().orElse("");
  }

  private static List<String> secrets(Settings settings, List<String> data) {
    Stream<String> options =
        Stream.of(SparkSettings.CONF, SparkSettings.OPTION, SparkSettings.OUT_OPTION)
            .flatMap(setting -> DataLocation.resolved(settings, setting).entrySet().stream())
            .filter(option -> SECRET.matcher(option.getKey()).matches())
            .map(Map.Entry::getValue);
    Stream<String> urls = DataLocation.all(data, settings).filter(DataLocation::isJdbc);
    return Stream.concat(urls, options).filter(secret -> !secret.isEmpty()).toList();
  }
}
