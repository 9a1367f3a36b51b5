package io.leafcast.model.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelChecks;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Review;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The file of a version that shares its parent's trees, and so holds only a linear layer: magic
 * bytes, a format number, then the layer in Avro.
 */
public final class WeightsFile {
  private static final byte[] MAGIC = "LEAFW".getBytes(UTF_8);
  private static final int FORMAT = 1;

  private WeightsFile() {}

  /** {@code learnt} counts the examples that moved the weights. */
  public static byte[] write(LinearLayer layer, long learnt) {
    var out = new AvroOutput().writeFixed(MAGIC).writeLong(FORMAT).writeLong(learnt);
    ModelCodec.LAYER.write(out, layer);
    return out.toByteArray();
  }

  /**
   * Returns the parent model with these weights. Its quality metrics are dropped, since they no
   * longer apply.
   */
  public static ModelDefinition read(byte[] file, ModelDefinition parent, String where) {
    try {
      var in = new AvroInput(file);
      ModelChecks.require(Arrays.equals(in.readFixed(MAGIC.length), MAGIC), "it holds no weights");
      int format = in.readInt();
      if (format != FORMAT) {
        throw new LeafcastException(
            where
                + " has weights in format "
                + format
                + ", and this Leafcast reads format "
                + FORMAT
                + "; upgrade Leafcast");
      }
      Provenance old = parent.provenance();
      var rows = new HashMap<>(old.rows());
      rows.put("online", in.readLong());
      LinearLayer layer = ModelCodec.LAYER.read(in);
      in.expectEnd();
      return new ModelDefinition(
          parent.features(),
          parent.forest(),
          layer,
          parent.label(),
          parent.threshold(),
          new Provenance(
              old.parameters(),
              old.dataFingerprint(),
              rows,
              old.baseRate(),
              Map.of(),
              old.scores(),
              old.leafShares(),
              old.columns(),
              Review.NONE,
              old.fittedRows(),
              old.historyFamily()));
    } catch (MalformedException damage) {
      throw new LeafcastException(
          where + " is damaged: " + damage.getMessage() + "; promote another version", damage);
    }
  }
}
