package io.leafcast.data.internal.settings;

import io.leafcast.WrongCallException;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.internal.messages.UserText;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Settings in YAML, under their flags' names. Only the nodes are read, never objects made of them,
 * so {@code yes} and {@code 007} stay the text they are.
 */
public final class SettingsFile {
  private static final List<String> FEATURE_PARTS =
      List.of("key", "window", "function", "column", "filter");

  private SettingsFile() {}

  public static Settings read(Path file, List<SettingGroup> groups) {
    Node root = compose(file);
    if (!(root instanceof MappingNode entries)) {
      throw new WrongCallException(file + " holds no settings; write one a line, as in depth: 4");
    }
    Settings settings = Settings.NONE;
    for (NodeTuple entry : entries.getValue()) {
      try {
        Setting<?> setting = SettingGroup.find(groups, text(entry.getKeyNode()));
        if (settings.has(setting)) {
          throw new WrongCallException(setting.name() + " is set twice; keep one");
        }
        Node value = entry.getValueNode();
        settings =
            settings.withAll(
                setting,
                setting.name().equals("history") && value instanceof SequenceNode list
                    ? list.getValue().stream().map(SettingsFile::historyFeature).toList()
                    : values(value));
      } catch (WrongCallException wrong) {
        throw new WrongCallException(
            file
                + " line "
                + (entry.getKeyNode().getStartMark().getLine() + 1)
                + ": "
                + wrong.getMessage());
      }
    }
    return settings;
  }

  private static Node compose(Path file) {
    try (Reader in = new UnicodeReader(Files.newInputStream(file))) {
      return new Yaml(new LoaderOptions()).compose(in);
    } catch (IOException failure) {
      throw AtomicFile.cannotRead(file, failure);
    } catch (MarkedYAMLException broken) {
      throw new WrongCallException(
          file
              + " line "
              + (broken.getProblemMark().getLine() + 1)
              + " is not YAML: "
              + UserText.printable(broken.getProblem(), 200));
    } catch (YAMLException broken) {
      throw new WrongCallException(
          file
              + " is not YAML in UTF-8: "
              + UserText.printable(String.valueOf(broken.getMessage()), 200));
    }
  }

  /** A list gives a value for each item, and a map NAME=VALUE for each entry. */
  private static List<String> values(Node node) {
    if (node instanceof SequenceNode list) {
      return list.getValue().stream().map(SettingsFile::joined).toList();
    }
    if (node instanceof MappingNode map) {
      return map.getValue().stream()
          .map(entry -> text(entry.getKeyNode()) + "=" + joined(entry.getValueNode()))
          .toList();
    }
    return node.getTag().equals(Tag.NULL) ? List.of() : List.of(text(node));
  }

  /** A history feature is its name, or a map of the name's parts. */
  private static String historyFeature(Node node) {
    if (!(node instanceof MappingNode map)) {
      return text(node);
    }
    var parts = new HashMap<String, String>();
    for (NodeTuple entry : map.getValue()) {
      String name = text(entry.getKeyNode());
      if (!FEATURE_PARTS.contains(name)
          || parts.put(name, String.join("+", values(entry.getValueNode()))) != null) {
        throw new WrongCallException(
            "a history feature takes "
                + String.join(", ", FEATURE_PARTS)
                + " once each, and cannot take "
                + UserText.quote(name)
                + " here");
      }
    }
    if (!parts.keySet().containsAll(FEATURE_PARTS.subList(0, 3))) {
      throw new WrongCallException(
          "a history feature needs its parts, as in {key: card, window: 7d, function: mean, column:"
              + " amount}");
    }
    return parts.get("function")
        + (parts.containsKey("column") ? "(" + parts.get("column") + ")" : "")
        + " by "
        + parts.get("key")
        + " over "
        + parts.get("window")
        + (parts.containsKey("filter") ? " where " + parts.get("filter") : "");
  }

  /** Joins the items of a nested list with colons. */
  private static String joined(Node node) {
    return node instanceof SequenceNode list
        ? list.getValue().stream().map(SettingsFile::text).collect(Collectors.joining(":"))
        : text(node);
  }

  private static String text(Node node) {
    if (node instanceof ScalarNode scalar) {
      return scalar.getValue();
    }
    throw new WrongCallException("a list or map stands where one value belongs");
  }

  /** Reads a file that maps names to lists of values. Returns empty if it holds anything else. */
  public static Optional<Map<String, List<String>>> lists(Path file) {
    if (!(compose(file) instanceof MappingNode entries)
        || !entries.getValue().stream()
            .allMatch(entry -> entry.getValueNode() instanceof SequenceNode)) {
      return Optional.empty();
    }
    var lists = new LinkedHashMap<String, List<String>>();
    entries
        .getValue()
        .forEach(entry -> lists.put(text(entry.getKeyNode()), values(entry.getValueNode())));
    return Optional.of(lists);
  }
}
