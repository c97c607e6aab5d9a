<?xml version="1.0"?>
<Project>
	<ModelFileName>Freight.ams</ModelFileName>
</Project>
