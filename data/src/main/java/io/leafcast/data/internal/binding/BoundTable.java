package io.leafcast.data.internal.binding;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.data.internal.labels.LabelSurvey;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.DerivedRow;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.event.BadEventException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table as the events that a model scores just as {@code predict} scores the rows. Its columns
 * bear the model's names, and a cell that only the file can explain is spelled so that it needs no
 * file. A cell that the model cannot read stays as it is, to become a dead letter, but a rounded
 * key or a second currency fails the whole table.
 */
public final class BoundTable implements ForwardingTable {
  private final Table all;
  private final RowBinding binding;
  private final FeatureRow layout;

  /**
   * A thread's buffers.
   *
   * @param stored a row of the stored model, which has no time format from the command line
   */
  private record Buffers(FeatureRow bound, FeatureRow stored) {}

  private final ThreadLocal<Buffers> buffers;

  private final List<String> columns;
  private final int[] fieldOfColumn;

  /** In a sparse table, the model's first column, which a row with none of its columns gets. */
  private final int anchor;

  private final @Nullable Label label;

  /** The most that a pass has met. */
  private long unusableLabels;

  /** {@code named} is the model with the table's time formats and names of columns. */
  BoundTable(Model model, Model named, Table table) {
    all = table;
    label = model.definition().label();
    FeatureRow stored = model.compiled().newRow(null);
    CompiledModel bound = named.compiled();
    layout = bound.newRow(null);
    buffers =
        ThreadLocal.withInitial(
            () -> new Buffers(bound.newRow(null), model.compiled().newRow(null)));
    binding = new RowBinding(table, layout);

    var names = new ArrayList<>(table.columns());
    fieldOfColumn = new int[names.size() + 1];
    Arrays.fill(fieldOfColumn, ColumnNames.ABSENT);
    for (int field = layout.weightField(); field >= 0; field--) {
      if (binding.column(field) != ColumnNames.ABSENT) {
        names.set(binding.column(field), requireNonNull(stored.fieldNames().get(field)));
        fieldOfColumn[binding.column(field)] =
            field < layout.labelField() ? field : ColumnNames.ABSENT;
      }
    }
    String first = model.columns().get(0);
    if (table.shape() == Shape.SPARSE && !names.contains(first)) {
      names.add(first);
    }
    anchor = names.indexOf(first);
    columns = List.copyOf(names);
  }

  @Override
  public Table all() {
    return all;
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  /**
   * Whether a column must be sent as text, since the model tells apart what numbers would merge.
   */
  public boolean needsText(int column) {
    ValueRules rules = layout.features().rules();
    Column model =
        fieldOfColumn[column] == ColumnNames.ABSENT
            ? null
            : layout.features().columns().get(fieldOfColumn[column]);
    if (model == null
        || (model.cardinality() == 0 && !(model instanceof Column.Text))
        || rules.legacy()) {
      return false;
    }
    return (model instanceof Column.Text text && text.keepsNa())
        || !rules.missingWords().equals(ValueRules.DEFAULT.missingWords())
        || (model instanceof Column.Categorical listed
            && listed.values().stream()
                .anyMatch(value -> Cells.isMissing(value) || !Cells.category(value).equals(value)));
  }

  @Override
  public Cursor rows() {
    var unusable = new AtomicLong();
    return all.rows()
        .map(
            each -> {
              if (hasUnusableLabel(each)) {
                unusableLabels = Math.max(unusableLabels, unusable.incrementAndGet());
              }
              return new Spelled(each);
            });
  }

  private final class Spelled extends DerivedRow {
    Spelled(TableRow row) {
      super(row);
    }

    @Override
    protected int place(int column) {
      return column == all.columns().size() ? ColumnNames.ABSENT : column;
    }

    @Override
    protected String own(int column) {
      return "0";
    }

    @Override
    public String cell(int column) {
      return place(column) == ColumnNames.ABSENT ? own(column) : spelled(column, row);
    }

    @Override
    public DecimalMark decimalMark(int column) {
      return DecimalMark.POINT;
    }

    @Override
    public int @Nullable [] present() {
      int[] listed = row.present();
      return listed == null
              || IntStream.of(listed)
                  .anyMatch(column -> fieldOfColumn[column] != ColumnNames.ABSENT)
          ? listed
          : IntStream.concat(IntStream.of(listed), IntStream.of(anchor)).toArray();
    }
  }

  List<String> warnings() {
    return Stream.concat(
            binding.conventionWarnings().stream(),
            LabelSurvey.unusable(unusableLabels, label).stream())
        .toList();
  }

  private boolean hasUnusableLabel(TableRow row) {
    if (binding.labelColumn() == ColumnNames.ABSENT) {
      return false;
    }
    FeatureRow read = buffers.get().bound();
    read.clear();
    binding.set(read, read.labelField(), row);
    if (binding.weightColumn() != ColumnNames.ABSENT) {
      binding.set(read, read.weightField(), row);
    }
    return read.hasUnusableLabel();
  }

  private String spelled(int column, TableRow row) {
    int field = fieldOfColumn[column];
    if (field != ColumnNames.ABSENT && binding.needsCount(row, column)) {
      return row.verbatim(column);
    }
    if (field == ColumnNames.ABSENT || layout.features().rules().legacy()) {
      return row.cell(column);
    }
    boolean isTime = layout.isTime(field);
    if (row.isAbsent(column)) {
      return layout.features().absentIsZero() && !isTime && layout.itemField(field) < 0 ? "0" : "";
    }
    if (!isTime && !layout.isNumber(field)) {
      String category = binding.category(layout, field, row);
      if (RoundedNumbers.isRounded(category)) {
        binding.require(buffers.get().bound(), field, row);
      }
      return category;
    }
    FeatureRow read = buffers.get().bound();
    try {
      binding.set(read, field, row);
    } catch (BadEventException unreadable) {
      return row.written(column);
    }
    double value = read.slots()[field];
    if (Double.isNaN(value)) {
      return "";
    }
    String cell = row.cell(column);
    if (isTime) {
      return readsAs(field, cell, value) ? cell : Instant.ofEpochMilli((long) value).toString();
    }
    boolean isPlain = Cells.number(cell) == value || !Double.isNaN(row.binary(column));
    String number =
        isPlain
            ? cell
            : Cells.category(Vocabulary.withoutExponent(NumberOutput.toString(value, true)));
    // As text, 1.234 would be 1234 to a model that learnt from decimal commas, but 1.2340 is not.
    boolean isGrouped =
        ((Column.Numeric) layout.features().columns().get(field)).format().mark()
            == DecimalMark.COMMA;
    return isGrouped && number.matches("[-+]?[1-9]\\d{0,2}\\.\\d{3}") ? number + "0" : number;
  }

  private boolean readsAs(int field, String cell, double value) {
    FeatureRow stored = buffers.get().stored();
    try {
      stored.setText(field, cell);
      return stored.slots()[field] == value;
    } catch (BadEventException needsTheFile) {
      return false;
    }
  }
}
