package io.leafcast.data.internal.open;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.arff.ArffTable;
import io.leafcast.data.internal.avro.AvroRecords;
import io.leafcast.data.internal.csv.DelimitedTable;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.file.ZipArchive;
import io.leafcast.data.internal.json.JsonDocument;
import io.leafcast.data.internal.json.JsonRecords;
import io.leafcast.data.internal.libsvm.LibSvmTable;
import io.leafcast.data.internal.parquet.ParquetRecords;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Concatenation;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.WithoutFooter;
import io.leafcast.data.internal.xlsx.Workbook;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Finds the files behind the paths that a user names, and detects each one's format from its
 * content.
 */
public final class Tables {
  private static final int DEEPEST_FOLDER = 20;

  private Tables() {}

  /** Opens one file, and infers everything about it. */
  public static Table open(Path file) {
    return open(List.of(file), Settings.NONE, List.of());
  }

  /**
   * The files and folders as one table, in the first file's order of columns.
   *
   * @param expected names that a header is likely to hold
   * @throws LeafcastException if a file is missing, is not understood or has other columns
   */
  public static Table open(List<Path> paths, Settings settings, Collection<String> expected) {
    return TableSource.of(paths).open(settings, expected);
  }

  /** {@code copies} keeps what pipes held, for a later opening. */
  static Table open(
      List<Path> paths, Settings settings, Collection<String> expected, Map<Path, Path> copies) {
    if (paths.isEmpty()) {
      throw new WrongCallException("name at least one data file");
    }
    var partitions = new Partitions(settings);
    var parts = new ArrayList<Concatenation.Part>();
    for (Path path : paths) {
      for (Path file : Files.isDirectory(path) ? filesIn(path) : List.of(path)) {
        if (partitions.accepts(file)) {
          parts.add(
              new Concatenation.Part(
                  openFile(
                      copies.computeIfAbsent(
                          file, first -> DataFile.rereadable(file, file.toString())),
                      file.toString(),
                      settings,
                      expected),
                  Partitions.of(path.relativize(file))));
        }
      }
    }
    if (parts.isEmpty()) {
      throw partitions.noMatch();
    }
    return joined(parts);
  }

  /** Opens one file, which messages call by the given name. */
  public static Table openFile(
      Path path, String name, Settings settings, Collection<String> expected) {
    return table(DataFile.open(path, name), false, settings, expected);
  }

  private static Table zipped(
      ZipArchive zip, boolean isInAZip, Settings settings, Collection<String> expected) {
    UnreadableFormats.refuse(zip);
    if (Workbook.isOne(zip)) {
      return new WithoutFooter(Workbook.table(zip, settings, expected));
    }
    if (isInAZip) {
      throw new LeafcastException(zip.name() + " is a zip inside a zip; unpack the outer one");
    }
    return joined(
        ZipMembers.choose(zip, settings.find(ReadSettings.MEMBER)).stream()
            .map(member -> table(zip.member(member), true, settings, expected))
            .map(table -> new Concatenation.Part(table, Map.of()))
            .toList());
  }

  private static Table joined(List<Concatenation.Part> parts) {
    return parts.size() == 1 && parts.get(0).partition().isEmpty()
        ? parts.get(0).table()
        : new Concatenation(parts);
  }

  private static Table table(
      DataFile file, boolean isInAZip, Settings settings, Collection<String> expected) {
    if (file.startsWith("5041523115")) {
      return ParquetRecords.table(file);
    }
    if (file.startsWith("4f626a01")) {
      return AvroRecords.table(file);
    }
    if (ZipArchive.begins(file)) {
      return zipped(new ZipArchive(file), isInAZip, settings, expected);
    }
    UnreadableFormats.refuse(file);
    TextFile text = TextFile.open(file, settings.find(ReadSettings.ENCODING));
    if (!settings.has(ReadSettings.SEPARATOR)) {
      UnreadableFormats.refuse(text);
      String start = text.start();
      if (JsonRecords.begins(start)) {
        return JsonDocument.table(text, expected).orElseGet(() -> JsonRecords.table(text));
      }
      if (ArffTable.begins(start)) {
        return ArffTable.open(text);
      }
      if (LibSvmTable.begins(start)) {
        return LibSvmTable.open(text, settings, expected);
      }
    }
    return new WithoutFooter(DelimitedTable.open(text, settings, expected));
  }

  /**
   * Lists the files in order of name, without the empty, hidden and _marker files that Hadoop's
   * tools leave.
   */
  private static List<Path> filesIn(Path folder) {
    try (Stream<Path> found =
        Files.find(
            folder,
            DEEPEST_FOLDER,
            (path, facts) -> facts.isRegularFile() && facts.size() > 0,
            FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          found.filter(file -> !Partitions.isHidden(folder.relativize(file))).sorted().toList();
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
}
