// What executors must do with Hadoop's file systems, and PySpark has no call for. storage.py compiles
// this with Janino, which Spark brings along. Janino has no lambdas, generics or sound
// try-with-resources.
package edgestream;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.lib.output.TextOutputFormat;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.PairFunction;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;
import org.apache.spark.util.Utils;
import scala.Tuple2;

public class Storage {
  private static final int BLOCK_BYTES = 1 << 16;

  /** Copies spans to the same offsets of a local file. `figures` is "size start end start end ...". */
  public static void fetch(Configuration conf, String uri, String figures, String into)
      throws IOException {
    String[] numbers = figures.split(" ");
    long size = Long.parseLong(numbers[0]);
    Path path = new Path(uri);
    FileSystem system = path.getFileSystem(conf);
    if (system.getFileStatus(path).getLen() != size) {
      throw new IOException(uri + " has changed since it was listed");
    }
    FSDataInputStream source = system.open(path);
    RandomAccessFile copy = null;
    try {
      copy = new RandomAccessFile(into, "rw");
      copy.setLength(size);
      for (int i = 1; i < numbers.length; i += 2) {
        copySpan(source, copy, Long.parseLong(numbers[i]), Long.parseLong(numbers[i + 1]));
      }
    } finally {
      if (copy != null) copy.close();
      source.close();
    }
  }

  static void copySpan(FSDataInputStream source, RandomAccessFile copy, long start, long end)
      throws IOException {
    byte[] block = new byte[BLOCK_BYTES];
    source.seek(start);
    copy.seek(start);
    for (long left = end - start; left > 0; left -= BLOCK_BYTES) {
      int length = (int) Math.min(left, (long) BLOCK_BYTES);
      source.readFully(block, 0, length);
      copy.write(block, 0, length);
    }
  }

  /** Turns "note uri figures uri figures ..." into "note copy copy ...", with zero bytes between. */
  public static class FetchAll implements Function {
    private static final long serialVersionUID = 1L;
    private final SerializableConfiguration conf;

    public FetchAll(Configuration conf) {
      this.conf = new SerializableConfiguration(conf);
    }

    public Object call(Object order) throws IOException {
      String[] fields = ((String) order).split("\0");
      StringBuilder result = new StringBuilder(fields[0]);
      File folder = new File(Utils.getLocalDir(SparkEnv.get().conf()));
      for (int i = 1; i < fields.length; i += 2) {
        File copy = File.createTempFile("edgestream-", null, folder).getAbsoluteFile();
        TaskContext.get().addTaskCompletionListener(new Removal(copy));
        fetch(conf.value(), fields[i], fields[i + 1], copy.getPath());
        result.append("\0").append(copy.getPath());
      }
      return result.toString();
    }
  }

  static class Removal implements TaskCompletionListener {
    private final File file;

    Removal(File file) {
      this.file = file;
    }

    public void onTaskCompletion(TaskContext task) {
      file.delete();
    }
  }

  /** An output format takes pairs, and TextOutputFormat leaves out a null key. */
  public static class AsPair implements PairFunction {
    private static final long serialVersionUID = 1L;

    public Tuple2 call(Object lines) {
      return new Tuple2(NullWritable.get(), new Text((byte[]) lines));
    }
  }

  /** Only this newer API can use the S3A committers. By itself it would write part-r-00000. */
  public static class Parts extends TextOutputFormat {
    public Path getDefaultWorkFile(TaskAttemptContext task, String extension) throws IOException {
      Path usual = super.getDefaultWorkFile(task, extension);
      return new Path(usual.getParent(), usual.getName().replace("-r-", "-"));
    }
  }
}
