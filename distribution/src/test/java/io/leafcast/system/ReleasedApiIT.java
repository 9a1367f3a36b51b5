package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiConstructor;
import japicmp.model.JApiMethod;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javassist.CtBehavior;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the classes and members whose names the last release's manual shows to that release, with
 * japicmp. It goes module by module, so that a class may not move to other Maven coordinates.
 */
@Tag("slow")
class ReleasedApiIT {
  @Test
  void programsWrittenAgainstTheReleaseStillCompileAndLink(@TempDir Path folder) throws Exception {
    Path home = ReleasedBuild.get(folder).home();
    List<String> libraries =
        Stream.concat(
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator)),
                Stream.of("lib", "spark/jars")
                    .flatMap(jars -> list(home.resolve(jars)))
                    .map(Path::toString))
            .filter(jar -> !Path.of(jar).getFileName().toString().startsWith("leafcast-"))
            .toList();
    Set<String> shown = namesInTheReleasedManual(folder);
    var held = new ArrayList<String>();
    var breaks = new ArrayList<String>();

    for (Path released : list(home.resolve("modules")).toList()) {
      var options = new JarArchiveComparatorOptions();
      options.setAccessModifier(AccessModifier.PROTECTED);
      options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
      options.setOldClassPath(with(libraries, list(home.resolve("modules"))));
      options.setNewClassPath(with(libraries, Modules.jars().values().stream()));
      options.getFilters().getExcludes().add(new JavadocLikePackageFilter("*.internal", false));
      Path today = Modules.jars().get(Modules.artifactId(released));
      assertThat(today).as("today's " + released.getFileName()).isNotNull();
      for (JApiClass type :
          new JarArchiveComparator(options).compare(archive(released), archive(today))) {
        if (type.getOldClass().filter(old -> Modifier.isPublic(old.getModifiers())).isPresent()) {
          parts(type, shown)
              .forEach(
                  (part, where) -> {
                    held.add(where);
                    note(breaks, where, part);
                  });
        }
      }
    }

    assertThat(held)
        .contains(
            "io.leafcast.model.Model",
            "io.leafcast.model.Model.fromStream",
            "io.leafcast.trainer.TrainingResult.model",
            "io.leafcast.spark.LeafcastTransformer")
        .doesNotContain("io.leafcast.modeltopic.ModelTopic.publishAt");
    assertThat(breaks)
        .as("the breaks that CHANGELOG.md gives a step for")
        .containsExactly("io.leafcast.model.Reason.Reason: CONSTRUCTOR_REMOVED");
  }

  /** Every word that the user's pages set as code. */
  private static Set<String> namesInTheReleasedManual(Path folder) throws Exception {
    String manual =
        Child.of(
                folder,
                "git",
                "-C",
                Commands.ROOT,
                "grep",
                "-h",
                "^",
                System.getProperty("leafcast.released"),
                "--",
                "README.md",
                "docs/*.md",
                ":!docs/architecture.md",
                ":!docs/contributing.md",
                ":!docs/testing.md")
            .succeed(Duration.ofMinutes(1));
    return Pattern.compile("(?s)```.*?```|`[^`]+`")
        .matcher(manual)
        .results()
        .flatMap(code -> Stream.of(code.group().split("\\W+", -1)))
        .collect(Collectors.toSet());
  }

  /**
   * Returns the parts of a class that are held, each with its name. A member is held by its own
   * name, since an example may call it on a result whose class it does not name.
   */
  private static Map<JApiCompatibility, String> parts(JApiClass type, Set<String> shown) {
    var parts = new IdentityHashMap<JApiCompatibility, String>();
    String name = type.getFullyQualifiedName();
    Predicate<String> isShown = any -> shown.contains(any.replaceFirst(".*[.$]", ""));
    if (isShown.test(name)) {
      parts.put(type, name);
      parts.put(type.getSuperclass(), name + ", its superclass");
      type.getInterfaces()
          .forEach(each -> parts.put(each, name + ", " + each.getFullyQualifiedName()));
    }
    type.getFields().stream()
        .filter(field -> isShown.test(field.getName()))
        .forEach(field -> parts.put(field, name + "." + field.getName()));
    // A new abstract method breaks the programs that implement the type.
    Stream.<JApiBehavior>concat(type.getConstructors().stream(), type.getMethods().stream())
        .filter(
            member ->
                isShown.test(
                    member.getChangeStatus() == JApiChangeStatus.NEW ? name : member.getName()))
        .filter(member -> !namesAnInternalType(member))
        .forEach(member -> parts.put(member, name + "." + member.getName()));
    return parts;
  }

  private static void note(List<String> breaks, String where, JApiCompatibility part) {
    part.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> breaks.add(where + ": " + change.getType()));
  }

  /** Such a member is for Leafcast's own modules, and as free to change as the type. */
  private static boolean namesAnInternalType(JApiBehavior member) {
    Optional<? extends CtBehavior> old =
        member instanceof JApiMethod method
            ? method.getOldMethod()
            : ((JApiConstructor) member).getOldConstructor();
    return old.filter(found -> found.getSignature().contains("/internal/")).isPresent();
  }

  private static JApiCmpArchive archive(Path jar) {
    return new JApiCmpArchive(jar.toFile(), "");
  }

  private static List<String> with(List<String> libraries, Stream<Path> modules) {
    return Stream.concat(modules.map(Path::toString), libraries.stream()).toList();
  }

  private static Stream<Path> list(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList().stream();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
