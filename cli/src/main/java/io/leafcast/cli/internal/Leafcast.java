package io.leafcast.cli.internal;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.demo.DemoCommand;
import io.leafcast.cli.internal.doctor.DoctorCommand;
import io.leafcast.cli.internal.help.HelpPage;
import io.leafcast.cli.internal.help.ParserMessages;
import io.leafcast.cli.internal.offline.BacktestCommand;
import io.leafcast.cli.internal.offline.EvaluateCommand;
import io.leafcast.cli.internal.offline.FeaturesCommand;
import io.leafcast.cli.internal.offline.ImportCommand;
import io.leafcast.cli.internal.offline.InspectCommand;
import io.leafcast.cli.internal.offline.PredictCommand;
import io.leafcast.cli.internal.offline.SampleCommand;
import io.leafcast.cli.internal.offline.TrainCommand;
import io.leafcast.cli.internal.releases.ModelsCommand;
import io.leafcast.cli.internal.releases.PublishCommand;
import io.leafcast.cli.internal.releases.SettingsCommand;
import io.leafcast.cli.internal.streaming.BrokerCommand;
import io.leafcast.cli.internal.streaming.EnrichCommand;
import io.leafcast.cli.internal.streaming.ExplainCommand;
import io.leafcast.cli.internal.streaming.LearnCommand;
import io.leafcast.cli.internal.streaming.MonitorCommand;
import io.leafcast.cli.internal.streaming.RunCommand;
import io.leafcast.cli.internal.streaming.ScoreCommand;
import io.leafcast.cli.internal.streaming.SendCommand;
import io.leafcast.cli.internal.streaming.ServeCommand;
import io.leafcast.cli.internal.streaming.TailCommand;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.data.internal.file.StandardOutput;
import io.leafcast.options.internal.Conversions;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code leafcast} command: its subcommands, its logging and its exit codes. */
@Command(
    name = "leafcast",
    description = "Trains GBDT+LR models, publishes them to Kafka and scores event streams.",
    footer = {"", "For a command's options: leafcast COMMAND --help", "Start with: leafcast demo"},
    synopsisSubcommandLabel = "COMMAND")
public final class Leafcast {
  private static final int FAILED = 1;
  private static final int WRONG_CALL = 2;

  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          SampleCommand.class,
          TrainCommand.class,
          ImportCommand.class,
          PredictCommand.class,
          EvaluateCommand.class,
          BacktestCommand.class,
          FeaturesCommand.class,
          InspectCommand.class,
          PublishCommand.class,
          ModelsCommand.class,
          SettingsCommand.class,
          RunCommand.class,
          EnrichCommand.class,
          ScoreCommand.class,
          ServeCommand.class,
          MonitorCommand.class,
          LearnCommand.class,
          SendCommand.class,
          TailCommand.class,
          ExplainCommand.class,
          DoctorCommand.class,
          BrokerCommand.class,
          CompletionCommand.class);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = HelpPage.ALL,
      scope = ScopeType.INHERIT,
      description = "Show this help, with every option described.")
  boolean helpAll;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show stack traces and the logs of Kafka, Flink and Spark.")
  boolean verbose;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Leafcast() {}

  public static void main(String[] args) {
    // Starting the log searches every jar, which would take a fifth of the time of a help page.
    if (!List.of(withHelpAsOption(args)).contains("--help")) {
      configureLogging(List.of(args));
    }
    var err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    var out = new StandardOutput();
    int code = run(out, err, args);
    Optional<String> loss = out.loss();
    loss.ifPresent(
        reason ->
            err.println(
                "leafcast: the output is incomplete: "
                    + reason
                    + "; make room for it, and run again"));
    Signals.exit(loss.isPresent() ? FAILED : code);
  }

  /**
   * Runs one command and returns its exit code. Results go to {@code out}, and everything else to
   * {@code err}.
   */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine commandLine = commandLine(args);
    Leafcast root = commandLine.getCommand();
    HelpPage.install(commandLine, List.of(args).contains(HelpPage.ALL));
    commandLine
        .setOut(out)
        .setErr(err)
        .setParameterExceptionHandler((failure, ignored) -> reportWrongCall(failure, err))
        .setExecutionExceptionHandler((failure, command, parsed) -> root.report(failure, err));
    commandLine
        .getCommandSpec()
        .version("leafcast " + Leafcast.class.getPackage().getImplementationVersion());
    try {
      return commandLine.execute(withHelpAsOption(args));
    } catch (OutOfMemoryError full) {
      err.println("leafcast: out of memory; give it more, as in LEAFCAST_JAVA_OPTS=-Xmx8g");
      return FAILED;
    } finally {
      out.flush();
      err.flush();
    }
  }

  /**
   * Returns a parser for the arguments. Setting a command's options up takes longer than many a
   * run, so a command that they do not name gets only its line in the help. {@code completion}
   * needs all.
   */
  public static CommandLine commandLine(String... args) {
    List<String> words = List.of(args);
    var root = new CommandLine(new Leafcast());
    for (Class<?> type : COMMANDS) {
      Command command = type.getAnnotation(Command.class);
      if (words.contains(command.name()) || words.contains("completion")) {
        root.addSubcommand(new CommandLine(type));
      } else {
        CommandSpec summary = CommandSpec.create().name(command.name());
        summary.usageMessage().description(command.description());
        root.addSubcommand(summary);
      }
    }
    return Conversions.add(root);
  }

  /**
   * Treats an empty command line as {@code --help}, and {@code help train} as {@code train --help}.
   * The parser allows only one option that asks for help, so {@code --help-all} gets it too.
   */
  private static String[] withHelpAsOption(String[] args) {
    boolean isCommand = args.length == 0 || args[0].equals("help");
    List<String> words = Stream.of(args).skip(isCommand ? 1 : 0).toList();
    boolean lacksOption = !words.contains("--help") && !words.contains("-h");
    return (isCommand || words.contains(HelpPage.ALL)) && lacksOption
        ? Stream.concat(words.stream(), Stream.of("--help")).toArray(String[]::new)
        : words.toArray(String[]::new);
  }

  private static int reportWrongCall(ParameterException failure, PrintWriter err) {
    CommandSpec command = failure.getCommandLine().getCommandSpec();
    err.println("leafcast: " + ParserMessages.inPlainWords(failure));
    UnmatchedArgumentException.printSuggestions(failure, err);
    err.println("See: " + command.qualifiedName() + " --help");
    return WRONG_CALL;
  }

  private int report(Exception failure, PrintWriter err) {
    if (failure instanceof LeafcastException) {
      err.println("leafcast: " + failure.getMessage());
    } else {
      err.println("leafcast: " + failure + (verbose ? "" : "; --verbose shows where"));
    }
    if (verbose) {
      failure.printStackTrace(err);
    }
    return failure instanceof WrongCallException ? WRONG_CALL : FAILED;
  }

  /** Leafcast's own log lines are plain sentences for the user; other libraries stay silent. */
  static void configureLogging(List<String> args) {
    boolean verbose = args.contains("--verbose");
    // These two say themselves what the scorer's info lines would.
    String own = args.indexOf("demo") == 0 || args.indexOf("explain") == 0 ? "warn" : "info";
    String prefix = "org.slf4j.simpleLogger.";
    System.setProperty(prefix + "defaultLogLevel", verbose ? "info" : "off");
    System.setProperty(prefix + "log.io.leafcast", verbose ? "debug" : own);
    System.setProperty(prefix + "showThreadName", Boolean.toString(verbose));
    System.setProperty(prefix + "showLogName", Boolean.toString(verbose));
    System.setProperty(prefix + "showDateTime", "true");
    System.setProperty(prefix + "dateTimeFormat", "HH:mm:ss");
    // XGBoost logs through Commons Logging, which would otherwise pick the broker's Log4j. Spark's
    // release of it has no such factory, and needs none.
    if (Leafcast.class.getResource("/org/apache/commons/logging/impl/Slf4jLogFactory.class")
        != null) {
      System.setProperty(
          "org.apache.commons.logging.LogFactory",
          "org.apache.commons.logging.impl.Slf4jLogFactory");
    }
    // SLF4J prints a notice if one thread logs while another is still starting it. So it is started
    // here, before there is a second thread.
    LoggerFactory.getILoggerFactory();
  }
}
