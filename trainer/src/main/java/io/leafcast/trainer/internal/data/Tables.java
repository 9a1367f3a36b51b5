package io.leafcast.trainer.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.trainer.internal.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the files behind the paths that a user names, and opens each by what it holds. */
final class Tables {
  private static final int DEEPEST_FOLDER = 20;
  private static final String HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";

  private Tables() {}

  static Table open(List<Path> paths, Settings settings, Collection<String> expected) {
    if (paths.isEmpty()) {
      throw new WrongCallException("name at least one data file");
    }
    List<PartitionFilter> filters = settings.all(ReadSettings.PARTITION);
    var parts = new ArrayList<Concatenation.Part>();
    var passedOver = new TreeSet<String>();
    for (Path path : paths) {
      for (Path file : Files.isDirectory(path) ? filesIn(path) : List.of(path)) {
        Map<String, String> folders = partition(file);
        if (PartitionFilter.accept(filters, folders)) {
          parts.add(
              new Concatenation.Part(
                  openFile(file, settings, expected), partition(path.relativize(file))));
        } else {
          folders.forEach((key, value) -> passedOver.add(key + "=" + value));
        }
      }
    }
    if (parts.isEmpty()) {
      throw new WrongCallException(
          "--partition matches no file; "
              + (passedOver.isEmpty()
                  ? "no folder is named KEY=VALUE"
                  : "there are " + ColumnNames.list(List.copyOf(passedOver))));
    }
    return parts.size() == 1 && parts.get(0).partition().isEmpty()
        ? parts.get(0).table()
        : new Concatenation(parts);
  }

  private static Table openFile(Path path, Settings settings, Collection<String> expected) {
    DataFile file = DataFile.open(path);
    if (file.startsWith("5041523115")) {
      return ParquetRecords.table(file);
    }
    if (file.startsWith("4f626a01")) {
      return AvroRecords.table(file);
    }
    TextFile text = TextEncoding.identify(file, settings.find(ReadSettings.ENCODING));
    if (!settings.has(ReadSettings.SEPARATOR)) {
      String start = text.start();
      if (JsonRecords.begins(start)) {
        return JsonRecords.table(text);
      }
      if (LibSvmTable.begins(start)) {
        return new LibSvmTable(text);
      }
    }
    return DelimitedTable.open(text, settings, expected);
  }

  /** In order of name, without the empty, hidden and _marker files that Hadoop's tools leave. */
  private static List<Path> filesIn(Path folder) {
    try (Stream<Path> found =
        Files.find(
            folder,
            DEEPEST_FOLDER,
            (path, facts) -> facts.isRegularFile() && facts.size() > 0,
            FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files = found.filter(file -> !isHidden(folder.relativize(file))).sorted().toList();
      if (files.isEmpty()) {
        throw new LeafcastException("the folder " + folder + " holds no data files");
      }
      return files;
    } catch (IOException failure) {
      throw DataFile.unreadable(folder.toString(), failure);
    } catch (UncheckedIOException failure) {
      throw DataFile.unreadable(folder.toString(), requireNonNull(failure.getCause()));
    }
  }

  private static boolean isHidden(Path inside) {
    return IntStream.range(0, inside.getNameCount())
        .anyMatch(level -> inside.getName(level).toString().matches("\\..*|_[^=]*"));
  }

  /** The keys and values in the names of the folders on the way to a file. */
  private static Map<String, String> partition(Path file) {
    var values = new LinkedHashMap<String, String>();
    for (int level = 0; level < file.getNameCount() - 1; level++) {
      String[] halves = file.getName(level).toString().split("=", 2);
      if (halves.length == 2 && !halves[0].isEmpty()) {
        values.put(unescaped(halves[0]), halves[1].equals(HIVE_NULL) ? "" : unescaped(halves[1]));
      }
    }
    return values;
  }

  private static String unescaped(String name) {
    return URLDecoder.decode(
        name.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
