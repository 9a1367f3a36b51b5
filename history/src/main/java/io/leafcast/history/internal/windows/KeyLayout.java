package io.leafcast.history.internal.windows;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The features of one of a definition's keys, laid out for computing. It is immutable. */
public final class KeyLayout {
  /**
   * What follows an event's label in its encoding. A new label of an event that had none is the
   * number -1.
   */
  private static final int PLAIN = 0;

  private static final int ASSUMED_NEGATIVE = 1;
  private static final int IN_FULL = 2;

  final Window[] windows;

  /** The places of the windows of labels among all. */
  final int[] labelWindows;

  final boolean simultaneous;
  private final int[] keyInputs;
  private final int[] valueInputs;
  private final int inputCount;
  private final int[] features;
  private final long reach;

  private KeyLayout(HistoryDefinition history, List<String> key) {
    List<String> inputs = history.inputs();
    inputCount = inputs.size();
    simultaneous = history.simultaneous();
    keyInputs = key.stream().mapToInt(inputs::indexOf).toArray();
    features =
        IntStream.range(0, history.features().size())
            .filter(i -> history.features().get(i).key().equals(key))
            .toArray();
    List<HistoryFeature> own = IntStream.of(features).mapToObj(history.features()::get).toList();

    valueInputs =
        own.stream()
            .flatMap(each -> each.inputs().skip(key.size()))
            .distinct()
            .mapToInt(inputs::indexOf)
            .toArray();
    var byWindow = new LinkedHashMap<List<?>, List<Integer>>();
    for (int i = 0; i < own.size(); i++) {
      HistoryFeature feature = own.get(i);
      byWindow
          .computeIfAbsent(
              List.of(
                  feature.window(), history.delay(feature), Optional.ofNullable(feature.filter())),
              first -> new ArrayList<>())
          .add(i);
    }
    windows =
        byWindow.values().stream()
            .map(places -> new Window(history, own, places))
            .toArray(Window[]::new);
    labelWindows =
        IntStream.range(0, windows.length).filter(i -> windows[i].isOfLabels()).toArray();
    reach = requireNonNull(history.only(own::contains)).reach();
  }

  /** Returns a layout for each key. */
  public static List<KeyLayout> of(HistoryDefinition history) {
    return history.keys().stream().map(key -> new KeyLayout(history, key)).toList();
  }

  /**
   * For each of its values, the feature's index in the definition. Callers must not modify the
   * array.
   */
  public int[] features() {
    return features;
  }

  public boolean needsLabels() {
    return labelWindows.length > 0;
  }

  /**
   * How long an event is kept, in milliseconds. Half of its longest window allows for events that
   * come late.
   */
  public long lifetime() {
    return reach + reach / 2;
  }

  /**
   * The features whose windows, for an event of the time, may lack events from {@code
   * completeAfter} or before.
   */
  public BitSet cold(long time, long completeAfter) {
    var cold = new BitSet(0);
    for (int i = 0; time - reach <= completeAfter && i < windows.length; i++) {
      windows[i].markCold(time, completeAfter, cold);
    }
    return cold;
  }

  /** A bit for each window of labels whose filter the event passes. */
  int labelWindowsOf(Observation event) {
    int bits = 0;
    for (int bit = 0; bit < labelWindows.length; bit++) {
      bits |= windows[labelWindows[bit]].passes(event) ? 1 << bit : 0;
    }
    return bits;
  }

  /** The event's key, or null if it lacks the time or a part of the key, and so has no history. */
  public @Nullable String key(Observation event) {
    String key = event.hasTime() ? event.texts()[keyInputs[0]] : null;
    for (int i = 1; i < keyInputs.length && key != null; i++) {
      String part = event.texts()[keyInputs[i]];
      key = part == null ? null : key.length() + ":" + key + part;
    }
    return key;
  }

  /** Writes what this key's features need of an event. */
  public void write(Observation event, AvroOutput out) {
    Outcome outcome = event.outcome();
    out.writeLong(event.time()).writeLong(outcome.label());
    if (event.isLabelOnly() || outcome.isDeferred()) {
      out.writeLong(IN_FULL)
          .writeLong(outcome.knownAt())
          .writeLong(outcome.assumed())
          .writeOptional(event.replaced(), before -> before.write(out));
    } else {
      out.writeLong(outcome.assumed() == 0 ? ASSUMED_NEGATIVE : PLAIN);
    }
    for (int input : valueInputs) {
      out.writeDouble(event.numbers()[input]).writeOptional(event.texts()[input], out::writeString);
    }
  }

  public Observation read(AvroInput in) {
    long time = in.readLong();
    int label = in.readInt();
    int form = in.readInt();
    Outcome outcome =
        form == IN_FULL
            ? new Outcome(label, in.readLong(), in.readInt())
            : form == ASSUMED_NEGATIVE ? Outcome.ASSUMED_NEGATIVE : Outcome.of(label);
    Outcome replaced =
        form == IN_FULL ? in.readOptional(Outcome::read) : form < 0 ? Outcome.UNKNOWN : null;
    var event =
        new Observation(time, outcome, replaced, new double[inputCount], new String[inputCount]);
    for (int input : valueInputs) {
      event.numbers()[input] = in.readDouble();
      event.texts()[input] = in.readOptional(AvroInput::readString);
    }
    return event;
  }
}
