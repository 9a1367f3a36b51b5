package io.leafcast.monitor.internal.health;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.monitor.internal.pooled.TimeSpan;
import java.util.Locale;

/**
 * The state of one part of the pipeline, and a sentence about it.
 *
 * @param span the times of the events that the sentence is about; empty where it is about now
 */
public record Check(String name, State state, String text, TimeSpan span) {
  public static final Check NO_SERVER =
      new Check(
          "Serve",
          State.ABSENT,
          "No server runs in this process; each has its latency and errors at its own /metrics");

  public Check(String name, State state, String text) {
    this(name, state, text, TimeSpan.EMPTY);
  }

  /** A part is {@code ABSENT} where it is not in use, or cannot be seen from here. */
  public enum State {
    GOOD,
    ABSENT,
    WARNING,
    BAD
  }

  public ObjectNode json() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("name", name)
        .put("state", state.name().toLowerCase(Locale.ROOT))
        .put("text", text)
        .set("span", span.json());
  }

  public static String number(double value, int decimals) {
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }
}
