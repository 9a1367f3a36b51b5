package io.leafcast.model.internal.file;

import static io.leafcast.schemas.internal.avro.AvroCodec.LONG;
import static io.leafcast.schemas.internal.avro.AvroCodec.TEXT;
import static io.leafcast.schemas.internal.avro.AvroCodec.always;
import static io.leafcast.schemas.internal.avro.AvroCodec.record;
import static io.leafcast.schemas.internal.avro.AvroCodec.symbol;
import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroCodec;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;
import java.util.Map;

/**
 * Writes and reads the history of {@code model.avsc}, which is the record {@code History} and,
 * since format 7, the record {@code HistoryRules}.
 *
 * <p>Outside a model file, a definition that format 6 can hold is the first record alone, so that
 * its bytes and its features' ids are the same in every release. Any other starts with the negated
 * number of its format, which the first record's opening string cannot have as its length.
 */
public final class HistoryCodec {
  private static final AvroCodec<HistoryFeature> FEATURE =
      record(
          HistoryFeature.class,
          symbol(Aggregation.class),
          TEXT.optional(),
          TEXT.list(),
          LONG,
          record(HistoryFeature.Filter.class, TEXT, TEXT).optional());

  /** The record {@code History}. */
  static final AvroCodec<HistoryDefinition> FEATURES =
      record(
          HistoryDefinition.class,
          TEXT,
          ColumnCodec.TIMES,
          ColumnCodec.AMOUNTS.map(),
          TEXT.list(),
          ColumnCodec.RULES,
          record(HistoryDefinition.Labels.class, TEXT, TEXT, TEXT, LONG, always(null))
              .<HistoryDefinition.Labels>as(labels -> labels.withTimeColumn(null), labels -> labels)
              .optional(),
          FEATURE.list(),
          always(false),
          always(Map.of()),
          always(List.of()));

  private static final int WITH_RULES = 7;
  private static final int WITH_LABEL_TIME = 9;
  private static final int WITH_FORMULAS = 10;

  private HistoryCodec() {}

  public static void write(HistoryDefinition history, AvroOutput out) {
    String labelTime = history.labelTime();
    if (!history.formulas().isEmpty()) {
      write(history.withFormulas(List.of()), out.writeLong(-WITH_FORMULAS));
      FormulaCodec.FORMULAS.write(out, history.formulas());
    } else if (labelTime != null) {
      FEATURES.write(out.writeLong(-WITH_LABEL_TIME), history);
      writeRules(history, out);
      out.writeString(labelTime);
    } else if (needsRules(history)) {
      FEATURES.write(out.writeLong(-WITH_RULES), history);
      writeRules(history, out);
    } else {
      FEATURES.write(out, history);
    }
  }

  public static HistoryDefinition read(AvroInput in) {
    if (in.peekLong() != -WITH_FORMULAS) {
      return readWithoutFormulas(in);
    }
    in.readLong();
    return readWithoutFormulas(in).withFormulas(FormulaCodec.FORMULAS.read(in));
  }

  private static HistoryDefinition readWithoutFormulas(AvroInput in) {
    long first = in.peekLong();
    if (first >= 0) {
      return FEATURES.read(in);
    }
    if (in.readLong() != -WITH_RULES && first != -WITH_LABEL_TIME) {
      throw in.malformed("its history is in model format " + -first);
    }
    HistoryDefinition history = readRules(FEATURES.read(in), in);
    return first == -WITH_RULES ? history : history.withLabelTime(in.readString());
  }

  /** Whether the definition is one that format 6 cannot hold. */
  private static boolean needsRules(HistoryDefinition history) {
    return history.simultaneous() || history.rules().isAtLeast(ValueRules.Edition.THIRD);
  }

  static void writeRules(HistoryDefinition history, AvroOutput out) {
    ColumnCodec.EDITION.write(out, history.rules().edition());
    ColumnCodec.KEY_RULE.map().write(out.writeBoolean(history.simultaneous()), history.keyRules());
  }

  static HistoryDefinition readRules(HistoryDefinition history, AvroInput in) {
    return history
        .withRules(history.rules().withEdition(ColumnCodec.EDITION.read(in)))
        .withSimultaneous(in.readBoolean())
        .withKeyRules(ColumnCodec.KEY_RULE.map().read(in));
  }

  /**
   * Returns an id for each feature, which is a hash of all that decides its value. Models share a
   * feature where its id is the same. Enriched records hold these ids, so they must never change.
   */
  public static long[] ids(HistoryDefinition history) {
    return history.features().stream()
        .mapToLong(
            feature -> {
              var out = new AvroOutput();
              write(requireNonNull(history.only(feature::equals)), out);
              return Hashes.of(out.toByteArray());
            })
        .toArray();
  }
}
