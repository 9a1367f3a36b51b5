package io.leafcast.cli.internal.help;

import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/**
 * Lists a command's options with the common ones first, and the rest in groups. Where that would
 * not fit a screen, the groups only name their options, and {@code --help-all} describes them.
 */
public final class HelpPage {
  public static final String ALL = "--help-all";

  private static final int WIDTH = 100;
  private static final int LINES_OF_A_SCREEN = 50;
  private static final String KAFKA = "Kafka";
  private static final String TOPICS = "Other names for topics";
  private static final String OTHER = "Other options";
  private static final List<String> LAST_GROUPS = List.of(KAFKA, TOPICS, OTHER);
  private static final List<String> CONNECTION =
      List.of("--name", "--bootstrap-servers", "--kafka-config", "--schema-registry");

  private final CommandSpec command;
  private final List<OptionSpec> common = new ArrayList<>();
  private final Map<String, List<OptionSpec>> groups = new LinkedHashMap<>();

  private HelpPage(CommandSpec command) {
    this.command = command;
    Optional<HelpLayout> layout = layoutOf(command);
    List<String> topics = layout.map(own -> List.of(own.topics())).orElse(List.of());
    var left =
        new ArrayList<>(
            command.options().stream().filter(option -> isListed(option, topics)).toList());
    layout.ifPresent(
        own -> {
          common.addAll(take(own.common(), left));
          for (HelpLayout.Group group : own.groups()) {
            groups.put(group.heading(), take(group.options(), left));
          }
        });
    boolean namesCommon = !common.isEmpty();
    left.sort(Comparator.comparingInt(option -> LAST_GROUPS.indexOf(heading(option))));
    for (OptionSpec option : left) {
      if (!namesCommon && heading(option).equals(OTHER) && !option.inherited()) {
        common.add(option);
      } else {
        groups.computeIfAbsent(heading(option), first -> new ArrayList<>()).add(option);
      }
    }
  }

  /** Gives a command and all below it this layout. */
  public static void install(CommandLine commandLine, boolean describesAll) {
    commandLine.setUsageHelpWidth(WIDTH);
    commandLine
        .getCommandSpec()
        .usageMessage()
        .abbreviateSynopsis(true)
        .commandListHeading("%nCommands:%n");
    commandLine
        .getHelpSectionMap()
        .put(
            UsageMessageSpec.SECTION_KEY_OPTION_LIST,
            help -> new HelpPage(help.commandSpec()).text(help, describesAll));
    commandLine.getSubcommands().values().forEach(below -> install(below, describesAll));
  }

  private String text(Help help, boolean describesAll) {
    if (common.isEmpty() && groups.size() == 1) {
      return described("Options", groups.values().iterator().next(), help);
    }
    String first = common.isEmpty() ? "" : described("Options", common, help);
    var whole = new StringBuilder(first);
    groups.forEach((heading, options) -> whole.append(described(heading, options, help)));
    if (describesAll || whole.toString().lines().count() <= LINES_OF_A_SCREEN) {
      return whole.toString();
    }
    var brief = new StringBuilder(first);
    brief.append(
        "%nMore options, which %s %s describes:%n".formatted(command.qualifiedName(), ALL));
    groups.forEach((heading, options) -> brief.append(named(heading, options)));
    return brief.toString();
  }

  private static String described(String heading, List<OptionSpec> options, Help help) {
    Help.Layout layout = help.createDefaultLayout();
    layout.addAllOptions(options, help.parameterLabelRenderer());
    return "%n%s:%n%s".formatted(heading, layout);
  }

  private static String named(String heading, List<OptionSpec> options) {
    var lines = new ArrayList<>(List.of("  " + heading.replaceFirst(" \\(.*", "") + ":"));
    for (OptionSpec option : options) {
      int last = lines.size() - 1;
      String longer = lines.get(last) + " " + option.longestName();
      if (longer.length() <= WIDTH) {
        lines.set(last, longer);
      } else {
        lines.add("      " + option.longestName());
      }
    }
    return String.join(System.lineSeparator(), lines) + System.lineSeparator();
  }

  private static boolean isListed(OptionSpec option, List<String> topics) {
    String name = option.longestName();
    if (name.equals("--schema-registry")) {
      return topics.stream().anyMatch(topic -> !topic.matches("models|enriched"));
    }
    return !option.hidden()
        && (!name.endsWith("-topic") || topics.contains(name.replaceAll("^--|-topic$", "")));
  }

  private static String heading(OptionSpec option) {
    if (option.group() != null) {
      return option.group().heading().replace("%n", "").replaceFirst(":$", "");
    }
    String name = option.longestName();
    return CONNECTION.contains(name) ? KAFKA : name.endsWith("-topic") ? TOPICS : OTHER;
  }

  private List<OptionSpec> take(String[] names, List<OptionSpec> from) {
    List<OptionSpec> taken = Stream.of(names).map(command::findOption).toList();
    from.removeAll(taken);
    return taken;
  }

  private static Optional<HelpLayout> layoutOf(CommandSpec command) {
    return Optional.ofNullable(command.userObject())
        .map(owner -> owner instanceof AnnotatedElement method ? method : owner.getClass())
        .map(element -> element.getAnnotation(HelpLayout.class));
  }
}
