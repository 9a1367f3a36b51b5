package io.leafcast.importer.internal;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.BoosterColumns;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.ImportedTrees;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceFile;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.importer.internal.folders.FoundModel;
import io.leafcast.importer.internal.folders.ModelFolder;
import io.leafcast.importer.internal.folders.TarArchive;
import io.leafcast.importer.internal.lightgbm.LightGbmModel;
import io.leafcast.importer.internal.sparkml.SparkModel;
import io.leafcast.importer.internal.xgboost.XgboostModel;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.List;
import org.apache.commons.io.FileUtils;

/** Detects what kind of model a file or folder holds, and reads it. */
public final class SourceReader {
  private SourceReader() {}

  /** The model that scores as the source does. */
  public static Model model(String source, Settings settings, ProgressListener listener) {
    return new Model(
        FeatureDefinitions.attach(
            read(source, settings, listener).model(source, settings), source, settings));
  }

  /** The same for a path on any of Java's file systems, such as one inside a jar. */
  public static Model model(Path source, Settings settings, ProgressListener listener) {
    String name = source.toString();
    return new Model(
        FeatureDefinitions.attach(
            explainingFailures(name, () -> readPath(source, settings, listener))
                .model(name, settings),
            name,
            settings));
  }

  /** Reads a path or a URI. Fails if the source cannot be reproduced exactly, or is damaged. */
  public static ImportedTrees read(String source, Settings settings, ProgressListener listener) {
    return explainingFailures(
        source,
        () ->
            RemoteFiles.isUri(source)
                ? readCopy(source, settings, listener)
                : readPath(Path.of(source), settings, listener));
  }

  private interface Reading {
    ImportedTrees read() throws IOException;
  }

  private static ImportedTrees explainingFailures(String source, Reading reading) {
    try {
      return reading.read();
    } catch (UnsupportedSourceException unsupported) {
      throw new LeafcastException(source + " " + unsupported.getMessage(), unsupported);
    } catch (MalformedException | IllegalArgumentException | IndexOutOfBoundsException damage) {
      throw new LeafcastException(
          source
              + " is damaged or cut short: "
              + UserText.printable(String.valueOf(damage.getMessage()), 160)
              + "; copy it again, or save it again",
          damage);
    } catch (IOException failure) {
      throw AtomicFile.cannotRead(source, failure);
    }
  }

  private static ImportedTrees readCopy(String uri, Settings settings, ProgressListener listener)
      throws IOException {
    Path folder = Files.createTempDirectory("leafcast-");
    try {
      RemoteFiles.at(uri, settings).copyTo(folder.resolve("source"));
      return readPath(folder.resolve("source"), settings, listener);
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }

  private static ImportedTrees readPath(Path source, Settings settings, ProgressListener listener)
      throws IOException {
    if (Files.isDirectory(source)) {
      return readFolder(source, false, settings, listener);
    }
    SourceFile file = SourceFile.read(source);
    if (file.startsWith("504b0304")) {
      try (FileSystem zip = FileSystems.newFileSystem(source)) {
        return readFolder(zip.getPath("/"), true, settings, listener);
      } catch (ProviderNotFoundException notWhole) {
        throw new MalformedException("it is not a whole zip archive");
      }
    }
    if (file.isTar()) {
      return readTar(file, settings, listener);
    }
    if (file.startsWith("4f626a01")) {
      if (!settings.has(ImportSettings.TREES)) {
        throw new UnsupportedSourceException(
            "is a Leafcast model already, and an import would drop its linear layer; use it as it"
                + " is");
      }
      settings.refuse(ImportSettings.OF_SOURCE, "does not apply to a Leafcast model");
      return ImportedTrees.of(ModelFile.read(file.bytes(), source.toString()));
    }
    return readBooster(file, true, settings, listener);
  }

  private static ImportedTrees readTar(
      SourceFile file, Settings settings, ProgressListener listener) throws IOException {
    Path folder = Files.createTempDirectory("leafcast-");
    try {
      TarArchive.unpack(file.bytes(), folder);
      return readFolder(folder, true, settings, listener);
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }

  private static ImportedTrees readFolder(
      Path folder, boolean inArchive, Settings settings, ProgressListener listener)
      throws IOException {
    FoundModel found = ModelFolder.find(folder);
    if (found.kind() == FoundModel.Kind.SPARK) {
      return SparkModel.read(found.path(), settings, listener);
    }
    String name = UserText.quote(folder.relativize(found.path()).toString());
    try {
      if (found.kind() == FoundModel.Kind.ARCHIVE && inArchive) {
        throw new UnsupportedSourceException(
            "is an archive within an archive; unpack the outer one");
      }
      SourceFile file = SourceFile.read(found.path());
      if (found.kind() == FoundModel.Kind.ARCHIVE) {
        return readTar(file, settings, listener);
      }
      ImportedTrees trees =
          readBooster(file, found.kind() == FoundModel.Kind.FILE, settings, listener);
      listener.note("The model is " + name);
      return trees;
    } catch (UnsupportedSourceException unsupported) {
      throw new UnsupportedSourceException("holds " + name + ", which " + unsupported.getMessage());
    } catch (MalformedException damage) {
      throw new MalformedException("in " + name + ", " + damage.getMessage());
    }
  }

  private static ImportedTrees readBooster(
      SourceFile file, boolean stopsEarly, Settings settings, ProgressListener listener) {
    settings.refuse(List.of(ImportSettings.VECTOR), "applies only to a Spark pipeline");
    SourceBooster booster =
        file.isLightGbm()
            ? LightGbmModel.read(file.text(), Integer.MAX_VALUE, settings, listener)
            : XgboostModel.read(file.xgboost(), stopsEarly, settings, listener);
    return BoosterColumns.connect(booster, settings, listener);
  }
}
