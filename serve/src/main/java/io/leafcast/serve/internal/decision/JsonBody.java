package io.leafcast.serve.internal.decision;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.event.FieldPaths;
import java.io.IOException;

/** Parses a request's JSON, and turns each of the parser's failures into a {@link Refusal}. */
public final class JsonBody {
  private static final int LONGEST_CAUSE = 120;

  /**
   * An event may be nested as deep in a request as in a record. NaN is read as Python writes it.
   */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(FieldPaths.MAX_DEPTH + 1).build())
          .build();

  /** Reads one whole value. */
  public interface Reading<T> {
    T read(JsonParser parser) throws IOException;
  }

  private JsonBody() {}

  public static <T> T read(byte[] body, int length, Reading<T> reading) {
    try (JsonParser parser = JSON.createParser(body, 0, length)) {
      T value = reading.read(parser);
      if (parser.nextToken() != null) {
        throw Refusal.bad("malformed: more follows the JSON; send one value in a request");
      }
      return value;
    } catch (StreamConstraintsException past) {
      throw Refusal.bad(
          "too-large: the JSON is nested more than %d deep, or has too long a name or number"
              .formatted(FieldPaths.MAX_DEPTH));
    } catch (JsonEOFException cut) {
      throw Refusal.bad("malformed: the JSON is cut short after " + length + " bytes");
    } catch (JsonProcessingException broken) {
      throw Refusal.bad(
          "malformed: the body is not JSON%s: %s"
              .formatted(
                  broken.getLocation() == null
                      ? ""
                      : " at byte " + broken.getLocation().getByteOffset(),
                  UserText.printable(broken.getOriginalMessage(), LONGEST_CAUSE)));
    } catch (IOException undecodable) {
      throw Refusal.bad("malformed: the body is not text in UTF-8");
    }
  }
}
