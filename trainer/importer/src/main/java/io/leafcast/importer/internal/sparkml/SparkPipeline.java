package io.leafcast.importer.internal.sparkml;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.FeatureGraph;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.ImportedFeature;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Follows a pipeline's columns back to the raw ones. Only the stages that the trees depend on are
 * read. A saved pipeline has no schema, so a raw column is taken for a number unless a stage says
 * that it is text or a vector.
 */
final class SparkPipeline {
  /**
   * One element of a column.
   *
   * @param levels the count of its values where Spark's metadata calls it nominal; else 0
   */
  record Entry(ImportedFeature feature, int levels) {}

  /** A size that the stage which reads a column does not know. */
  static final int ANY_SIZE = -1;

  private static final Set<String> OWN =
      Set.of("StringIndexerModel", "IndexToString", "VectorAssembler", "VectorSizeHint");
  private static final int MOST_STAGES = 10_000;
  private static final int LONGEST_CHAIN = 200;

  private final FeatureGraph graph = new FeatureGraph();
  private final List<SparkStage> stages;
  private final Map<String, Integer> producers = new HashMap<>();
  private final Map<String, List<Entry>> made = new HashMap<>();
  private final Map<String, Integer> vectorSizes = new HashMap<>();

  /** The raw vectors of which only a least size is known. */
  private final Set<String> mayBeLonger = new HashSet<>();

  private final Set<String> readAsNumbers = new HashSet<>();
  private final Set<String> rawColumns = new LinkedHashSet<>();
  private int depth;

  /**
   * Indexes the stages. {@code finalColumns} are the columns that the trees read directly as
   * numbers, and not through a vector.
   */
  SparkPipeline(List<SparkStage> stages, List<String> finalColumns, Settings settings) {
    if (stages.size() > MOST_STAGES) {
      throw new UnsupportedSourceException(
          "has more than the limit of "
              + MOST_STAGES
              + " stages; use the stages' inputCols to merge them");
    }
    this.stages = stages;
    readAsNumbers.addAll(finalColumns);
    for (int index = 0; index < stages.size(); index++) {
      SparkStage stage = stages.get(index);
      // Such a stage, an SQLTransformer for one, may have changed any column.
      if (!knows(stage) && stage.outputs().isEmpty()) {
        throw new UnsupportedSourceException("cannot be imported: its " + cannotRun(stage));
      }
      if (stage.kind().equals("VectorSizeHint")) {
        vectorSizes.put(stage.inputs().get(0), stage.param("size").asInt());
      }
      if (!stage.kind().equals("StringIndexerModel")) {
        readAsNumbers.addAll(stage.inputs());
      }
      for (String output : stage.outputs()) {
        producers.put(output, index);
      }
    }
    settings
        .all(ImportSettings.VECTOR)
        .forEach(size -> vectorSizes.put(size.getKey(), size.getValue()));
  }

  static boolean knows(SparkStage stage) {
    return OWN.contains(stage.kind()) || SparkNumericStages.KINDS.contains(stage.kind());
  }

  static String cannotRun(SparkStage stage) {
    return UserText.printable(stage.kind(), 60)
        + " cannot be reproduced without Spark; compute what it adds before the pipeline and in"
        + " your events, and save the pipeline without it";
  }

  /**
   * Returns a StringIndexer's labels for one of its columns. Before Spark 3 it has only one column.
   */
  static List<String> labels(SparkStage indexer, int column) {
    JsonNode data = indexer.data();
    return SourceJson.texts(
        data.has("labels") ? data.get("labels") : data.required("labelsArray").required(column));
  }

  FeatureGraph graph() {
    return graph;
  }

  boolean makesAny(List<String> columns) {
    return columns.stream().anyMatch(producers::containsKey);
  }

  /** Whether the trees depend on just one raw column, which is a vector. */
  boolean readsOneVector() {
    return rawColumns.size() == 1 && vectorSizes.keySet().containsAll(rawColumns);
  }

  /** A column that a stage reads as a vector of the given size, or of {@link #ANY_SIZE}. */
  List<Entry> vector(String name, int size) {
    if (!producers.containsKey(name) && size != ANY_SIZE) {
      vectorSizes.putIfAbsent(name, size);
    }
    return sized(column(name, size), size);
  }

  /**
   * Returns the elements of a numeric or vector column. {@code size} is the number that the reading
   * stage expects.
   */
  List<Entry> column(String name, int size) {
    List<Entry> entries = made.get(name);
    if (entries == null) {
      if (++depth > LONGEST_CHAIN) {
        throw new UnsupportedSourceException(
            "has a chain of more than the limit of "
                + LONGEST_CHAIN
                + " stages, or one that reads its own output");
      }
      Integer producer = producers.get(name);
      entries =
          producer == null
              ? raw(name)
              : output(stages.get(producer), stages.get(producer).outputs().indexOf(name), size);
      SourceBooster.Inputs.checked(entries.size());
      made.put(name, entries);
      depth--;
    }
    return entries;
  }

  /** A vector of which a stage knows only that it has at least so many elements. */
  List<Entry> atLeast(String name, int size) {
    boolean isUnsized = isRaw(name) && !vectorSizes.containsKey(name);
    if (isUnsized) {
      mayBeLonger.add(name);
    }
    List<Entry> entries = vector(name, isUnsized ? size : ANY_SIZE);
    return sized(entries, Math.max(size, entries.size()));
  }

  private boolean isRaw(String name) {
    return !producers.containsKey(name);
  }

  /** Whether the column is a vector, if only of one element. */
  boolean isVector(String name) {
    if (isRaw(name)) {
      return vectorSizes.containsKey(name);
    }
    SparkStage stage = producer(name);
    return stage.kind().equals("Binarizer")
        ? isVector(stage.inputs().get(stage.outputs().indexOf(name)))
        : !stage.kind().matches("StringIndexerModel|Bucketizer");
  }

  /**
   * Concatenates the inputs, as a VectorAssembler does. If their sizes add up to too little and
   * only one raw input has an unknown size, that one must be a vector.
   */
  List<Entry> assemble(List<String> inputs, int size) {
    List<String> open =
        inputs.stream()
            .filter(
                name -> isRaw(name) && !vectorSizes.containsKey(name) && !made.containsKey(name))
            .toList();
    if (open.size() == 1 && size != ANY_SIZE) {
      int rest =
          size
              - inputs.stream()
                  .filter(name -> !open.contains(name))
                  .mapToInt(name -> column(name, ANY_SIZE).size())
                  .sum();
      if (rest > 1 && !made.containsKey(open.get(0))) {
        vectorSizes.put(open.get(0), rest);
      }
    }
    return inputs.stream().flatMap(name -> column(name, ANY_SIZE).stream()).toList();
  }

  private List<Entry> sized(List<Entry> entries, int size) {
    if (size != ANY_SIZE && entries.size() != size) {
      throw new UnsupportedSourceException(
          "has a stage that takes "
              + size
              + " features, but its inputs come to "
              + entries.size()
              + "; if some of "
              + UserText.list(List.copyOf(rawColumns))
              + " are vectors, give their sizes with --vector COL=N");
    }
    return entries;
  }

  private List<Entry> raw(String name) {
    rawColumns.add(name);
    Integer size = vectorSizes.get(name);
    if (size != null && !mayBeLonger.contains(name)) {
      graph.requireLength(name, size);
    }
    Stream<Column> columns =
        size == null
            ? Stream.of(new Column.Numeric(name, true))
            : IntStream.range(0, SourceBooster.Inputs.checked(size))
                .mapToObj(index -> new Column.Numeric(name + "." + index));
    return columns.map(column -> new Entry(graph.column(column), 0)).toList();
  }

  private SparkStage producer(String name) {
    return stages.get(requireNonNull(producers.get(name)));
  }

  private List<Entry> output(SparkStage stage, int index, int size) {
    if (!knows(stage)) {
      throw new UnsupportedSourceException("cannot be imported: its " + cannotRun(stage));
    }
    return switch (stage.kind()) {
      case "VectorAssembler" -> assemble(stage.inputs(), size);
      case "StringIndexerModel" -> List.of(indexed(stage, index));
      case "IndexToString" -> throw new MalformedException("a column of text is read as numbers");
      default -> new SparkNumericStages(this, stage, index).output();
    };
  }

  /** Reproduces a StringIndexer. An unseen or missing value gets the index after the last. */
  private Entry indexed(SparkStage indexer, int index) {
    String input = indexer.inputs().get(index);
    List<String> labels = labels(indexer, index);
    var indices = new HashMap<String, Integer>();
    labels.forEach(label -> indices.put(label, indices.size()));
    int levels = labels.size() + (indexer.keepsInvalid() ? 1 : 0);
    boolean isText =
        isRaw(input)
            ? !readAsNumbers.contains(input)
            : producer(input).kind().equals("IndexToString");
    if (!isText) {
      var numbers = new HashMap<Double, Integer>();
      indices.forEach(
          (label, code) ->
              numbers.put(
                  label.matches("true|false")
                      ? (label.equals("true") ? 1 : 0)
                      : Cells.number(label) + 0.0,
                  code));
      return new Entry(column(input, 1).get(0).feature().indexIn(numbers, labels.size()), levels);
    }
    Text text = isRaw(input) ? rawText(input) : decoded(producer(input));
    int[] table =
        text.values().stream()
            .mapToInt(value -> indices.getOrDefault(value, labels.size()))
            .toArray();
    return new Entry(
        text.codes()
            .stepwise(
                IntStream.range(0, table.length + 1)
                    .mapToDouble(code -> Math.nextDown((double) code)),
                code -> code >= 0 && code < table.length ? table[(int) code] : labels.size()),
        levels);
  }

  /** A column of text, as the index of each value. */
  private record Text(ImportedFeature codes, List<String> values) {}

  /**
   * Returns a raw text column with the values of all the indexers that read it. It refuses unseen
   * values if any of them does.
   */
  private Text rawText(String name) {
    var values = new LinkedHashSet<String>();
    boolean keeps = true;
    for (SparkStage stage : stages) {
      if (stage.kind().equals("StringIndexerModel") && stage.inputs().contains(name)) {
        values.addAll(labels(stage, stage.inputs().indexOf(name)));
        keeps &= stage.keepsInvalid();
      }
    }
    rawColumns.add(name);
    List<String> listed = List.copyOf(values);
    return new Text(
        graph.column(
            new Column.Categorical(name, listed, keeps ? Column.Unseen.KEEP : Column.Unseen.ERROR)),
        listed);
  }

  /** With no labels of its own, an IndexToString takes those of the indexer before it. */
  private Text decoded(SparkStage stage) {
    String input = stage.inputs().get(0);
    List<String> labels = SourceJson.texts(stage.param("labels"));
    if (labels.isEmpty()) {
      if (isRaw(input) || !producer(input).kind().equals("StringIndexerModel")) {
        throw new UnsupportedSourceException(
            "has an IndexToString whose labels were not saved with it; call its setLabels, and save"
                + " the pipeline again");
      }
      labels =
          Stream.concat(
                  labels(producer(input), producer(input).outputs().indexOf(input)).stream(),
                  Stream.of("__unknown"))
              .toList();
    }
    return new Text(column(input, 1).get(0).feature(), labels);
  }
}
