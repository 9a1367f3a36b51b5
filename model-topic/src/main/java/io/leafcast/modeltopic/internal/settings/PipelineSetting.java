package io.leafcast.modeltopic.internal.settings;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.envelope.EventLayout;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The facts about a pipeline that change its results, and so are stored once for every command. */
public enum PipelineSetting {
  ID_FIELD,
  ID_FROM_KEY,
  EVENT_ROOT,
  LABEL_WAIT,
  UNLABELLED,
  SECOND_LABEL,
  KEEP;

  /** Its flag without the dashes, which is also its name in the model topic. */
  public String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static PipelineSetting named(String word) {
    return Stream.of(values())
        .filter(setting -> setting.word().equals(word.replaceFirst("^--", "")))
        .findAny()
        .orElseThrow(
            () ->
                new WrongCallException(
                    UserText.quote(word)
                        + " is no setting; they are "
                        + Stream.of(values())
                            .map(PipelineSetting::word)
                            .collect(Collectors.joining(", "))));
  }

  /** The setting that it excludes, or else itself. */
  PipelineSetting rival() {
    return this == ID_FIELD ? ID_FROM_KEY : this == ID_FROM_KEY ? ID_FIELD : this;
  }

  /** As it is written on a command line. */
  String flag(String value) {
    String shown = value.matches("[\\w.-]+") ? value : UserText.quote(value);
    return "--" + word() + (this == ID_FROM_KEY ? "" : " " + shown);
  }

  /** Returns the one spelling of a value, and refuses a value that this setting cannot have. */
  String spelled(String value) {
    return switch (this) {
      case ID_FIELD ->
          required(value, !value.isBlank() && value.length() <= 1000, "a field's name");
      case ID_FROM_KEY -> oneOf(value, "true");
      case EVENT_ROOT -> requireNonNull(new EventLayout(null, false, value).eventRoot());
      case UNLABELLED -> oneOf(value, "negative", "skip");
      case SECOND_LABEL -> oneOf(value, "ignore", "replace");
      case LABEL_WAIT -> duration(value, 0);
      case KEEP -> duration(value, Spans.HOUR);
    };
  }

  private String oneOf(String value, String... words) {
    String word = value.toLowerCase(Locale.ROOT);
    return required(word, List.of(words).contains(word), String.join(" or ", words));
  }

  private String duration(String value, long least) {
    long millis = Spans.duration(value).map(Duration::toMillis).orElse(-1L);
    required(
        value,
        millis >= least && millis <= Spans.LONGEST,
        "a time from " + Spans.text(least) + " to 3660d, such as 2h or 60d");
    return millis % 1000 == 0 ? Spans.text(millis) : value;
  }

  private String required(String value, boolean isValid, String wanted) {
    if (!isValid) {
      throw new WrongCallException(
          "--" + word() + " takes " + wanted + ", not " + UserText.quote(value));
    }
    return value;
  }
}
