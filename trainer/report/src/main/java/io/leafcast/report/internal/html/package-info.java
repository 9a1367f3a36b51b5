/** Writes an evaluation as a web page. */
@NullMarked
package io.leafcast.report.internal.html;

import org.jspecify.annotations.NullMarked;
