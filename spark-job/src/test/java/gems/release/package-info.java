/**
 * Holds today's build to the release c961010, as its users meet it. The files in the resource
 * folder {@code release} come from that build. If a test here fails, mend the change, not the file.
 */
package gems.release;
