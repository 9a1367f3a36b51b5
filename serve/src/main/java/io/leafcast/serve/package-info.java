/** Scores over HTTP, from a Java program. */
@NullMarked
package io.leafcast.serve;

import org.jspecify.annotations.NullMarked;
