package io.leafcast.cli.internal;

import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.model.internal.AtomicFile;
import io.leafcast.model.internal.ModelFile;
import io.leafcast.trainer.internal.cluster.Spark;
import io.leafcast.trainer.internal.settings.Settings;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Where a model file is: a path of this machine, or a URI of one of Hadoop's file systems. */
record ModelPlace(String place, Settings settings) {
  ModelPlace(String place) {
    this(place, Settings.NONE);
  }

  /** The file's name, without its folder. */
  String name() {
    return String.valueOf(Path.of(place).getFileName());
  }

  /** The path, if it is one of this machine. */
  Stream<Path> local() {
    return Spark.isUri(place) ? Stream.empty() : Stream.of(Path.of(place));
  }

  Model load() {
    return Spark.isUri(place)
        ? new Model(ModelFile.read(Spark.find().read(place, settings), place))
        : Model.load(Path.of(place));
  }

  /** Fails before the work begins, where {@link #save} would or it would overwrite an input. */
  void checkWritable(Stream<Path> inputs) {
    if (Spark.isUri(place)) {
      if (inputs.anyMatch(Path.of(place)::equals)) {
        throw new WrongCallException(
            "--out would overwrite the data that is to be read; name another file");
      }
      Spark.find().checkWritable(place, settings);
    } else {
      Outputs.check("--out", Path.of(place), inputs);
    }
  }

  void save(Model model) {
    write(ModelFile.write(model.definition()));
  }

  void write(byte[] file) {
    if (Spark.isUri(place)) {
      Spark.find().write(place, file, settings);
    } else {
      AtomicFile.write(Path.of(place), file);
    }
  }
}
