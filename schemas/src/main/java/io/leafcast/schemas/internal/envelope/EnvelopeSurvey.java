package io.leafcast.schemas.internal.envelope;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A first reading of an event in any format. It notes what lies at each step of the path to the
 * root, and the fields beside those steps that say what kind of envelope it is.
 */
final class EnvelopeSurvey implements FieldSink {
  private static final String BASE64_DATA = "data_base64";
  private static final Set<String> MARKS =
      Set.of("op", "before", "after", "source", "__op", "__deleted", BASE64_DATA);

  /** Debezium's operations that leave no row. */
  private static final Map<String, String> WITHOUT_A_ROW =
      Map.of("d", "delete", "t", "truncate", "m", "message");

  private static final int[] ONE_FIELD = {0};

  private final List<String> path;

  /** The event itself, and then one place for each name of the path. */
  private final List<Place> steps = new ArrayList<>();

  /** The place of the value that the reader hands over next. */
  private Place next;

  /** JSON that stands as text or in Base64 after this many names of the path. */
  record Embedded(int depth, String text, boolean isBase64) {
    byte[] json() {
      try {
        byte[] bytes = isBase64 ? Base64.getDecoder().decode(text) : text.getBytes(UTF_8);
        if (startsAnObject(new String(bytes, UTF_8))) {
          return bytes;
        }
      } catch (IllegalArgumentException notBase64) {
        throw new BadEventException(Kind.MALFORMED, "the event's data_base64 is not Base64");
      }
      throw new BadEventException(
          Kind.MALFORMED, "the event's data_base64 holds no JSON object; send its data as JSON");
    }
  }

  private enum Found {
    NOTHING,
    NULL,
    VALUE,
    ARRAY,
    RECORD
  }

  EnvelopeSurvey(List<String> path) {
    this.path = path;
    for (int depth = 0; depth <= path.size(); depth++) {
      steps.add(new Place(depth));
    }
    next = steps.get(0);
  }

  FieldSelector top() {
    return steps.get(0);
  }

  boolean hasRow() {
    return steps.get(path.size()).found == Found.RECORD;
  }

  /**
   * Whether the row is in Debezium's envelope, or has its marks, or may be one that it flattened.
   */
  boolean mayBeFromDebezium() {
    return path.isEmpty()
        || path.get(path.size() - 1).equals("after")
        || steps.stream()
            .flatMap(step -> Stream.of("after", "__op", "__deleted").map(step::mark))
            .anyMatch(mark -> mark.found != Found.NOTHING);
  }

  /** Refuses Debezium's deletes and the like, whether in their envelope or flattened. */
  void refuseChangesWithoutARow() {
    for (Place step : steps) {
      boolean isChange =
          step.mark("before").found != Found.NOTHING
              || step.mark("after").found != Found.NOTHING
              || step.mark("source").found == Found.RECORD;
      String code = isChange ? step.mark("op").text : "";
      code = code.isEmpty() ? step.mark("__op").text : code;
      String operation =
          step.mark("__deleted").text.equals("true") ? "delete" : WITHOUT_A_ROW.get(code);
      if (operation != null) {
        throw new BadEventException(
            Kind.EMPTY, "the event is a Debezium " + operation + ", which has no row to score");
      }
    }
  }

  /** The JSON in which the path goes on, if it meets any. */
  @Nullable Embedded embedded() {
    for (int depth = 1; depth <= path.size(); depth++) {
      String name = path.get(depth - 1);
      String base64 = steps.get(depth - 1).mark(BASE64_DATA).text;
      if ((name.equals("data") || name.equals(BASE64_DATA)) && !base64.isEmpty()) {
        return new Embedded(depth, base64, true);
      }
      if (startsAnObject(steps.get(depth).text)) {
        return new Embedded(depth, steps.get(depth).text, false);
      }
    }
    return null;
  }

  /** Says what stands in the place of the row. */
  BadEventException noRow(String root) {
    String place = UserText.quote(root) + ", its --event-root";
    if (steps.stream().anyMatch(step -> step.found == Found.NULL)) {
      return new BadEventException(
          Kind.EMPTY, "the event has null at " + place + ", as a delete or a tombstone does");
    }
    Found found = steps.get(path.size()).found;
    if (found == Found.NOTHING) {
      return new BadEventException(Kind.NO_COLUMNS, "the event has nothing at " + place);
    }
    return new BadEventException(
        Kind.WRONG_KIND,
        "the event has %s at %s; name the record that holds the columns"
            .formatted(found == Found.ARRAY ? "an array" : "a single value", place));
  }

  @Override
  public void setMissing(int field) {
    next.found = Found.NULL;
  }

  @Override
  public void setText(int field, String text) {
    next.found = Found.VALUE;
    next.text = text;
  }

  @Override
  public void setDecimal(int field, String literal) {
    next.found = Found.VALUE;
  }

  @Override
  public void setLong(int field, long value) {
    next.found = Found.VALUE;
  }

  @Override
  public void setDouble(int field, double value) {
    next.found = Found.VALUE;
  }

  @Override
  public void setBoolean(int field, boolean value) {
    setText(field, Boolean.toString(value));
  }

  @Override
  public void setStructure(int field, String kind) {
    next.setStructure(this, kind);
  }

  private static boolean startsAnObject(String text) {
    return text.stripLeading().startsWith("{");
  }

  /** A step of the path, or a mark beside one. */
  private final class Place implements FieldSelector {
    private static final int OFF_THE_PATH = -1;

    private final int depth;
    private final Map<String, Place> marks = new HashMap<>();
    private Found found = Found.NOTHING;
    private String text = "";

    Place(int depth) {
      this.depth = depth;
    }

    Place mark(String name) {
      return leadsOn(name)
          ? steps.get(depth + 1)
          : marks.computeIfAbsent(name, key -> new Place(OFF_THE_PATH));
    }

    @Override
    public @Nullable FieldSelector child(String name) {
      return depth != OFF_THE_PATH && (leadsOn(name) || MARKS.contains(name)) ? mark(name) : null;
    }

    @Override
    public int[] fields() {
      next = this;
      return ONE_FIELD;
    }

    @Override
    public void setStructure(FieldSink sink, String kind) {
      found = kind.equals("an array") ? Found.ARRAY : Found.RECORD;
    }

    private boolean leadsOn(String name) {
      return depth < path.size() && name.equals(path.get(depth));
    }
  }
}
