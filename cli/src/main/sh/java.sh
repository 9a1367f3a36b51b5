# shellcheck shell=sh
# Finds the JVM and starts Leafcast on it.

fail() {
  echo "leafcast: $1" >&2
  exit 1
}

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || fail "$java was not found; install a JDK 17 or later, or set JAVA_HOME"

# run_leafcast CLASSPATH ARGUMENT...
run_leafcast() {
  jars=$1
  shift
  # In the C locale Java 17 garbles names that are not ASCII, of files and of columns alike.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac
  set -f
  # shellcheck disable=SC2086 # LEAFCAST_JAVA_OPTS holds several words.
  exec "$java" -Dfile.encoding=UTF-8 --add-opens=java.base/java.util=ALL-UNNAMED \
    ${LEAFCAST_JAVA_OPTS:-} -cp "$jars" \
    io.leafcast.cli.internal.Leafcast "$@"
}
