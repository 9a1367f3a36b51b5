package io.leafcast.schemas.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;

/**
 * The fast path for the fields that every score starts with, exactly as {@link JsonScoreWriter}
 * lays them out. It gives up on anything else, such as a space or an escape.
 */
final class ScoreHead {
  static final int GAVE_UP = -1;

  private static final int DIGITS_OF_A_LONG = 18;
  private static final int DIGITS_OF_AN_INT = 9;
  private static final int LARGEST_LEAF = 1 << 24;

  private final byte[] json;
  private int at;
  private boolean fits = true;

  private ScoreHead(byte[] json) {
    this.json = json;
  }

  /** Reads up to the value of {@code metrics.unseen}, and returns the index after it. */
  static int read(byte[] json, Score into) {
    try {
      return new ScoreHead(json).read(into);
    } catch (IndexOutOfBoundsException | NumberFormatException other) {
      // Catching these saves every scanning loop a check for the end of the input.
      return GAVE_UP;
    }
  }

  private int read(Score score) {
    if (!after("{\"eventId\":\"").fits) {
      return GAVE_UP;
    }
    score.eventId = text();
    score.eventTime = after(",\"eventTime\":").whole(DIGITS_OF_A_LONG);
    score.model = after(",\"model\":\"").text();
    score.version = after(",\"version\":").small();
    score.release = after(",\"release\":").small();
    score.probability = after(",\"probability\":").number();
    score.margin = after(",\"margin\":").number();
    score.prediction = after(",\"prediction\":").small();
    score.treeProbability = after(",\"treeProbability\":").number();
    score.leaves = after(",\"leaves\":[").leaves();
    for (after("],\"flags\":["); fits && json[at] != ']'; ) {
      score.flags |= Flag.bitOf(after(json[at - 1] == '[' ? "\"" : ",\"").text());
    }
    score.scoringNanos = after("],\"metrics\":{\"scoringNanos\":").whole(DIGITS_OF_A_LONG);
    score.lagMillis = after(",\"lagMillis\":").whole(DIGITS_OF_A_LONG);
    score.missing = after(",\"missing\":").small();
    score.unseen = after(",\"unseen\":").small();
    return fits && (json[at] == ',' || json[at] == '}') ? at : GAVE_UP;
  }

  private ScoreHead after(String ascii) {
    for (int i = 0; i < ascii.length(); i++) {
      fits &= json[at++] == ascii.charAt(i);
    }
    return this;
  }

  private String text() {
    int start = at;
    for (; json[at] != '"'; at++) {
      fits &= json[at] >= ' ' && json[at] != '\\';
    }
    return new String(json, start, at++ - start, UTF_8);
  }

  private int small() {
    return (int) whole(DIGITS_OF_AN_INT);
  }

  private long whole(int mostDigits) {
    int start = at;
    long value = 0;
    for (; (char) (json[at] - '0') <= 9; at++) {
      value = 10 * value + json[at] - '0';
    }
    fits &= at > start && at - start <= mostDigits;
    return value;
  }

  private double number() {
    int start = at;
    while ((json[at] >= '-' && json[at] <= '9') || json[at] == 'E') {
      at++;
    }
    return JavaDoubleParser.parseDouble(json, start, at - start);
  }

  /**
   * A leaf's length is unpredictable, so the loop takes digits and commas alike, with no branch.
   */
  private int[] leaves() {
    int end = at;
    int count = 1;
    for (; json[end] != ']'; end++) {
      count += json[end] == ',' ? 1 : 0;
    }
    var leaves = new int[end == at ? 0 : count];
    int faults = 0;
    for (int index = 0, value = 0; at < end; at++) {
      int digit = json[at] - '0';
      int comma = (((json[at] & 0xff) ^ ',') - 1) >> 31;
      faults |= ((digit | (9 - digit)) & ~comma) | (LARGEST_LEAF - value);
      value = (10 * value + digit) & ~comma;
      index -= comma;
      leaves[index] = value;
    }
    fits &= faults >= 0;
    return leaves;
  }
}
