package io.leafcast.trainer.internal.imports;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.AtomicFile;
import io.leafcast.model.internal.ModelFile;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.MalformedException;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.cluster.Spark;
import io.leafcast.trainer.internal.settings.Settings;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.List;
import org.apache.commons.io.FileUtils;

/** Tells what kind of model a file or folder holds, and reads it. */
public final class Importer {
  private Importer() {}

  /** Reads a path or a URI. Fails if the source cannot be reproduced exactly, or is damaged. */
  public static Imported read(String source, Settings settings, TrainingListener listener) {
    try {
      return Spark.isUri(source)
          ? readCopy(source, settings, listener)
          : readPath(Path.of(source), settings, listener);
    } catch (Refusal refusal) {
      throw new LeafcastException(source + " " + refusal.getMessage(), refusal);
    } catch (MalformedException | IllegalArgumentException | IndexOutOfBoundsException damage) {
      throw new LeafcastException(
          source
              + " is damaged or cut short: "
              + BadEventException.printable(String.valueOf(damage.getMessage()), 160)
              + "; copy it again, or save it again",
          damage);
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot read " + source + ": " + AtomicFile.reason(failure), failure);
    }
  }

  private static Imported readCopy(String uri, Settings settings, TrainingListener listener)
      throws IOException {
    Path folder = Files.createTempDirectory("leafcast-");
    try {
      Spark.find().fetch(uri, folder.resolve("source"), settings);
      return readPath(folder.resolve("source"), settings, listener);
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }

  private static Imported readPath(Path source, Settings settings, TrainingListener listener)
      throws IOException {
    if (Files.isDirectory(source)) {
      return SparkModel.read(source, settings, listener);
    }
    SourceFile file = SourceFile.read(source);
    if (file.startsWith("504b0304")) {
      try (FileSystem zip = FileSystems.newFileSystem(source)) {
        return SparkModel.read(zip.getPath("/"), settings, listener);
      } catch (ProviderNotFoundException notWhole) {
        throw new MalformedException("it is not a whole zip archive");
      }
    }
    if (file.startsWith("4f626a01")) {
      settings.refuse(ImportSettings.OF_SOURCE, "does not apply to a Leafcast model");
      return Imported.of(ModelFile.read(file.bytes(), source.toString()));
    }
    settings.refuse(List.of(ImportSettings.VECTOR), "applies only to a Spark pipeline");
    Booster booster =
        file.isLightGbm()
            ? LightGbmModel.read(file.text(), settings, listener)
            : XgboostModel.read(file.xgboost(), true, settings, listener);
    return FlatInputs.connect(booster, settings, listener);
  }
}
