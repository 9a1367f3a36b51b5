# shellcheck shell=sh
# Finds the JVM and starts Leafcast on it.

fail() {
  echo "leafcast: $1" >&2
  exit 1
}

main=io.leafcast.cli.internal.Leafcast
options=
archive=
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
[ -d "$(pwd -P 2>/dev/null)" ] || fail "the current folder has been deleted; cd to one that exists"
command -v "$java" >/dev/null || fail "$java was not found; install a JDK 17 or later, or set JAVA_HOME"

# needs_spark ARGUMENT...
# Whether the command asks for Spark, or for a model on one of Hadoop's file systems.
needs_spark() {
  case " $* " in
    ' score '* | ' enrich '* | ' demo '*) return 1 ;;
    *' --engine'[\ =]spark*) return 0 ;;
  esac
  case ${1:-} in
    train | import | predict | evaluate | inspect | publish | models) ;;
    *) return 1 ;;
  esac
  before=
  for word; do
    word=${word#--trees=}
    case $before/${word#--out=} in
      --bootstrap-servers/* | */http://* | */https://*) ;;
      "$before"/[a-z]*://*) return 0 ;;
    esac
    before=$word
  done
  return 1
}

# run_on_spark OPTIONS_FILE JOB_JAR SPARK_JARS ARGUMENT...
run_on_spark() {
  # Hadoop's login calls a method that Java has refused since 23.
  version=$("$java" -XshowSettings:properties -version 2>&1 | sed -n 's/.*java.specification.version = //p')
  case $version in
    2[3-9] | [3-9]?) fail "Spark 3.5 does not run on Java $version; set JAVA_HOME to a JDK 17 for this command" ;;
  esac
  options=$1
  jars="$2:${HADOOP_CONF_DIR:+$HADOOP_CONF_DIR:}${SPARK_CONF_DIR:+$SPARK_CONF_DIR:}$3/*"
  shift 3
  start_java "$@"
}

# run_leafcast CLASSPATH FOLDER_FOR_THE_ARCHIVE ARGUMENT...
run_leafcast() {
  jars=$1
  share_classes "$2"
  shift 2
  start_java "$@"
}

# share_classes FOLDER
# Finds or makes the class-data sharing archive of these jars on this JVM. It only saves time, so
# Leafcast runs without one where the folder is read-only or the JVM cannot make it.
share_classes() {
  # The JVM checks only a jar's path, size and time, which an upgrade in place may leave as they
  # were. So the content of Leafcast's own jars is in the key too. A folder is not listed, since
  # its total of blocks can change while its files do not.
  # shellcheck disable=SC2086 # The class path is split into its jars.
  key=$({
    IFS=:
    LC_ALL=C TZ=UTC ls -Llnd "$(command -v "$java")" $jars || :
    cat "$1"/lib/leafcast-*.jar || :
  } 2>&1 | cksum)
  archive=$1/classes-${key% *}.jsa
  # Only one process can make the folder, which stays as a mark if the JVM fails.
  if [ ! -f "$archive" ] && mkdir "$archive.new" 2>/dev/null; then
    trap 'rm -rf "$archive.new"; exit 130' HUP INT TERM
    if "$java" -XX:DumpLoadedClassList="$archive.new/list" -XX:TieredStopAtLevel=1 \
      -cp "$jars" io.leafcast.cli.internal.ClassListRun &&
      "$java" -Xshare:dump -XX:SharedClassListFile="$archive.new/list" \
        -XX:SharedArchiveFile="$archive.new/archive" -cp "$jars"; then
      mv -f "$archive.new/archive" "$archive" && rm -rf "$archive.new"
    fi </dev/null >/dev/null 2>&1 || :
    trap - HUP INT TERM
  fi
  [ -f "$archive" ] || archive=
}

# is_small_data COMMAND ARGUMENT...
# Whether the only word before the options is a text file of under 8 MB.
is_small_data() {
  case ${2:-}/${3:--} in
    -*) return 1 ;;
    *.csv/-* | *.tsv/-* | *.txt/-*) [ -f "$2" ] && [ -n "$(find -H "$2" -prune -size -16000)" ] ;;
    *) return 1 ;;
  esac
}

# start_java ARGUMENT...
start_java() {
  # In the C locale Java 17 garbles names that are not ASCII, of files and of columns alike.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac
  # With its own limits on inlining, the optimizing compiler takes a third of a command's first minute, and the code is
  # no faster. Help and the training on a small file are over before that compiler could pay at all.
  jit='-XX:FreqInlineSize=80 -XX:MaxInlineLevel=5 -XX:InlineSmallCode=600'
  case "${1:-help} $* " in
    'help '* | *' --help '* | *' --help-all '*) jit=-XX:TieredStopAtLevel=1 ;;
    'train '*) if is_small_data "$@"; then jit=-XX:TieredStopAtLevel=1; fi ;;
  esac
  # Training has no use for short pauses. A small young generation that is reused takes a third of the memory, and so
  # less time. The JVM refuses a second collector, so the user's own choice stands.
  collector=
  case "${1:-} ${LEAFCAST_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" in
    *+Use*GC* | *@*) ;;
    'train '*) [ -n "$options" ] || collector='-XX:+UseParallelGC -XX:NewRatio=20 -XX:InitialRAMPercentage=25' ;;
  esac
  terminal=false
  [ ! -t 2 ] || [ "${TERM:-dumb}" = dumb ] || terminal=true
  set -f
  # A JVM that cannot use the archive would say so on stdout, among the results.
  # From Java 24, native libraries and sun.misc.Unsafe bring warnings unless they are allowed. Java 17 knows no flag for
  # the latter, so the flag's property is set.
  # shellcheck disable=SC2086 # LEAFCAST_JAVA_OPTS holds several words.
  exec "$java" -Dfile.encoding=UTF-8 --add-opens=java.base/java.util=ALL-UNNAMED \
    --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow \
    -Dleafcast.terminal="$terminal" ${archive:+"-XX:SharedArchiveFile=$archive" "-Xlog:cds*=off"} \
    $jit $collector ${options:+"@$options"} ${LEAFCAST_JAVA_OPTS:-} \
    -cp "$jars${LEAFCAST_CLASSPATH:+:$LEAFCAST_CLASSPATH}" "$main" "$@"
}
