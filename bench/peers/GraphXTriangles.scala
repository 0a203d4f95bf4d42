// Each vertex's triangles with GraphX, as JSON Lines. Arguments: the edge list, a new folder, and
// the number of partitions.
import org.apache.spark.{SparkConf, SparkContext}
import org.apache.spark.graphx.{GraphLoader, GraphXUtils}

object GraphXTriangles {
  def main(args: Array[String]): Unit = {
    val conf = new SparkConf().setAppName("GraphX triangles")
    GraphXUtils.registerKryoClasses(conf)
    val spark = new SparkContext(conf)
    // triangleCount drops self-loops and repeats itself, so no repartitioning is needed first.
    GraphLoader
      .edgeListFile(spark, args(0), canonicalOrientation = true, numEdgePartitions = args(2).toInt)
      .triangleCount()
      .vertices
      .map { case (vertex, triangles) => s"""{"vertex":"$vertex","triangles":$triangles}""" }
      .saveAsTextFile(args(1))
    spark.stop()
  }
}
