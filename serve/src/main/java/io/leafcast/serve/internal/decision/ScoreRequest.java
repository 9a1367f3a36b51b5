package io.leafcast.serve.internal.decision;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The events of one request.
 *
 * @param events makes each event's JSON. It is called only once the request has room.
 * @param key of every record
 * @param reasons null for the server's own count
 * @param isLogged false for a what-if
 */
public record ScoreRequest(
    int count,
    IntFunction<byte[]> events,
    @Nullable String key,
    @Nullable Integer reasons,
    boolean isLogged) {
  public static final int MOST_EVENTS = 1000;

  public static final Set<String> PARAMETERS = Set.of("key", "log", "reasons");

  private static final int MOST_REASONS = 100;

  /**
   * Refuses a parameter that it does not know, since a misspelt log=false would write to the log.
   */
  public static ScoreRequest of(
      int count, IntFunction<byte[]> events, Map<String, String> parameters) {
    for (String name : parameters.keySet()) {
      if (!PARAMETERS.contains(name)) {
        throw Refusal.bad(
            "there is no parameter %s; there are key, log and reasons"
                .formatted(UserText.quote(name)));
      }
    }
    String log = parameters.getOrDefault("log", "true");
    if (Label.meaning(log) == 0) {
      throw Refusal.bad("log is %s, but must be true or false".formatted(UserText.quote(log)));
    }
    String reasons = parameters.get("reasons");
    if (reasons != null
        && (!reasons.matches("\\d{1,3}") || Integer.parseInt(reasons) > MOST_REASONS)) {
      throw Refusal.bad(
          "reasons is %s, but must be a whole number from 0 to %d"
              .formatted(UserText.quote(reasons), MOST_REASONS));
    }
    String key = parameters.getOrDefault("key", "");
    return new ScoreRequest(
        count,
        events,
        key.isEmpty() ? null : key,
        reasons == null ? null : Integer.valueOf(reasons),
        Label.meaning(log) > 0);
  }

  /** The refusal of more than {@link #MOST_EVENTS}. */
  public static Refusal tooMany() {
    return new Refusal(
        413, "a request may have %d items; send the rest in another".formatted(MOST_EVENTS));
  }
}
