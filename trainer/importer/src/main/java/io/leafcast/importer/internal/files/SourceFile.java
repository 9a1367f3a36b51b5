package io.leafcast.importer.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * The bytes of a model file, decompressed if it is gzip. Its format is detected from the first
 * bytes.
 */
public record SourceFile(byte[] bytes) {
  static final int MAX_BYTES = ModelFile.MAX_BYTES;
  private static final int HEAD = 256;
  private static final int TAR_MAGIC_AT = 257;
  private static final String SAVE_AS_JSON =
      "load it with the release of XGBoost that wrote it, and call save_model(\"model.json\"); in"
          + " XGBoost4J-Spark, save with option(\"format\", \"json\")";
  private static final String UNPICKLE =
      "is a Python pickle or joblib file, which only Python can open; load it there, and call"
          + " save_model(\"model.json\") for XGBoost or booster_.save_model(\"model.txt\") for"
          + " LightGBM";

  /**
   * The message for each unsupported format, by a pattern that matches its first bytes read as
   * Latin-1.
   */
  private static final Map<String, String> REFUSED =
      Map.of(
          "\\x80[\\x02-\\x05]|x[\\x01\\x5e\\x9c\\xda]|c(copy_reg|xgboost|lightgbm|sklearn)",
              UNPICKLE,
          "binf|bs64|CONFIG-offset|.{130,160}(binary:|reg:|multi:|rank:|count:)[a-z]+[\\x00-\\x10]",
              "is in XGBoost's old binary format; " + SAVE_AS_JSON,
          "booster\\[0]|0:(\\[|leaf)|\\s*\\[\\s*\"?\\s*\\{\\s*\\\\?\"nodeid",
              "is a dump of XGBoost's trees, which leaves out the base score; " + SAVE_AS_JSON,
          "\\s*\\{\\s*\"name\"\\s*:\\s*\"tree\"",
              "is LightGBM's JSON dump; give the text file that save_model(\"model.txt\") writes",
          "CBM1",
              "is a CatBoost model; only those of XGBoost, LightGBM and Spark ML can be imported",
          "X\\n\\x00|RDX\\d",
              "is an R data file; load it in R, and call xgb.save(model, \"model.json\") or"
                  + " lgb.save(model, \"model.txt\")",
          "\\s*<(\\?xml|PMML)",
              "is XML, such as PMML; give the file that XGBoost, LightGBM or Spark ML itself"
                  + " saves");

  public static SourceFile read(Path file) throws IOException {
    requireSize(Files.size(file));
    SourceFile plain = whole(Files.newInputStream(file));
    try {
      return plain.startsWith("1f8b")
          ? whole(new GZIPInputStream(new ByteArrayInputStream(plain.bytes)))
          : plain;
    } catch (EOFException | ZipException cut) {
      throw new MalformedException("it does not unpack");
    }
  }

  /** Reads a text file that comes with a source model. */
  public static String textOf(Path file) {
    try {
      String text = read(file).text();
      if (text.indexOf('\uFFFD') >= 0) {
        throw new LeafcastException(file + " is not in UTF-8; save it in that encoding");
      }
      return text;
    } catch (IOException failure) {
      throw AtomicFile.cannotRead(file, failure);
    }
  }

  /** Reads only as much of a file as tells its format. */
  public static SourceFile head(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new SourceFile(in.readNBytes(HEAD));
    }
  }

  public boolean isTar() {
    return bytes.length >= TAR_MAGIC_AT + 5
        && new String(bytes, TAR_MAGIC_AT, 5, ISO_8859_1).equals("ustar");
  }

  /** Whether it begins as XGBoost's JSON or UBJ does, and not as its configuration. */
  public boolean isXgboost() {
    return latinHead()
        .matches("(?s)\\s*\\{.{0,40}(Config.{1,40}learner|learner.{1,40}attributes).*");
  }

  public boolean isPickle() {
    return refusal().filter(UNPICKLE::equals).isPresent();
  }

  /** Whether it is a pickle whose outermost object is a model of XGBoost or LightGBM. */
  public boolean isPickledBooster() {
    return isPickle() && latinHead().matches("(?s).{1,16}(xgboost|lightgbm)\\..*");
  }

  /** Says what it is and what to do, if it is a model in a format that cannot be imported. */
  public Optional<String> refusal() {
    String start = latinHead();
    return REFUSED.entrySet().stream()
        .filter(
            format -> Pattern.compile(format.getKey(), Pattern.DOTALL).matcher(start).lookingAt())
        .map(Map.Entry::getValue)
        .findAny();
  }

  public boolean startsWith(String hex) {
    return HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, hex.length() / 2)).equals(hex);
  }

  public boolean isLightGbm() {
    return head().text().matches("(?s)\\s*tree\\s*\\R.*");
  }

  /** Decodes the file as UTF-8, or as UTF-16 if it has that byte-order mark. */
  public String text() {
    String text =
        new String(
            bytes, startsWith("fffe") || startsWith("feff") ? StandardCharsets.UTF_16 : UTF_8);
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /**
   * Parses XGBoost's JSON or UBJ. Any other format is refused, with a message that names it if it
   * is recognised.
   */
  public JsonNode xgboost() {
    if (latinHead().matches("(?s)\\{[LlIiU#].*")) {
      return withLearner(Ubjson.parse(bytes));
    }
    Optional<String> refusal = refusal();
    if (refusal.isPresent()) {
      throw new UnsupportedSourceException(refusal.get());
    }
    if (!head().text().stripLeading().startsWith("{")) {
      throw unknown();
    }
    return withLearner(SourceJson.parse(bytes));
  }

  /**
   * A snapshot of a booster's memory has the model under a key of its own, and its configuration
   * beside it.
   */
  private JsonNode withLearner(JsonNode document) {
    JsonNode model = document.has("Model") ? document.get("Model") : document;
    if (!model.has("learner")) {
      throw unknown();
    }
    return document.has("Config") && document.has("Model") && model instanceof ObjectNode own
        ? own.set("Config", document.get("Config"))
        : model;
  }

  private UnsupportedSourceException unknown() {
    return new UnsupportedSourceException(
        (bytes.length == 0 ? "is empty" : "is not a model that can be imported")
            + "; give XGBoost's JSON or UBJ, LightGBM's text file, or a folder or archive that"
            + " Spark, SynapseML, MLflow or SageMaker saved");
  }

  private String latinHead() {
    return new String(head().bytes, ISO_8859_1);
  }

  private SourceFile head() {
    return new SourceFile(Arrays.copyOf(bytes, Math.min(bytes.length, HEAD)));
  }

  private static SourceFile whole(InputStream in) throws IOException {
    try (in) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      requireSize(bytes.length);
      return new SourceFile(bytes);
    }
  }

  public static void requireSize(long size) {
    if (size > MAX_BYTES) {
      throw new UnsupportedSourceException(
          "is larger than the limit of "
              + (MAX_BYTES >> 20)
              + " MiB; save fewer trees, or XGBoost's as UBJ");
    }
  }
}
